#include "trials.h"

#include <stdlib.h>

#include <support/families.h>

#include "measure.h"
#include "pose.h"
#include "solvers/ours.h"

/* The conditions of docs/mathematics.md, so that the library's word is not the only witness. */
static bool is_global_optimum(const double a[36], mat3 r) {
    const mat3 m = block_at(a + BLOCK_11, 6);
    const mat3 p = add_mat3(block_at(a + BLOCK_12, 6), block_at(a + BLOCK_21, 6));
    const mat3 g = add_scaled_mat3(add_scaled_mat3(cofactor(m), 2, p), -inner(m, r), m);
    const mat3 b = times_transposed(g, r);
    const double slack = 1e-7 * sqrt(inner(g, g));
    const sym3 h = add_to_diagonal(symmetric_part(scaled_mat3(-1, b)), trace(b) + slack);
    const bool definite = h.xx > 0 && adjugate(h).zz > 0 && determinant(mat3_of_sym3(h)) > 0;
    return definite && largest_of_vec3(axial(b)) <= slack;
}

trial_set make_trials(size_t count, double noise) {
    const size_t size = 36 * sizeof(double);
    const trial_set trials = {count, allocate(count, size), allocate(count, size),
                              allocate(count, size)};
    const raygem_correct_options options = one_thread_options(RAYGEM_METHOD_CERTIFIED, 1e-14);
    random_source source = {1};
    for (size_t i = 0; i < count; i++) {
        draw_noisy(&source, noise, trials.matrices[i]);
        procrustes_start(trials.matrices[i], trials.starts[i]);
        raygem_outputs_f64 outputs = raygem_no_outputs_f64();
        outputs.matrix = trials.optima[i];
        require_ok(raygem_correct_f64(trials.matrices[i], NULL, 1, &outputs, &options));
        require(is_global_optimum(trials.matrices[i], pose_of_matrix(trials.optima[i]).rotation),
                "the certified method missed a global optimum");
    }
    return trials;
}

void free_trials(trial_set trials) {
    free(trials.matrices);
    free(trials.starts);
    free(trials.optima);
}
