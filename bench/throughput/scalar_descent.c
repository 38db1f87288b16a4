#include "scalar_descent.h"

#define RAYGEM_LANE_BITS 64
#include <raygem/kernel/correction.h>

void scalar_descent(const double *matrices, size_t count, double *corrected) {
    const limits most = limits_of((settings){0}, 1e-9, DESCENT_STEPS);
    for (size_t i = 0; i < count; i++) {
        const double *in = matrices + 36 * i;
        const problem a =
            problem_with(block_at(in, 6), add_mat3(block_at(in + 3, 6), block_at(in + 18, 6)), 0);
        const mat3 r = rotation_of(descend(a, 1, 0, nearest_quat(a.p), every_lane(), most).q);
        const mat6 e = essential_of(r, best_translation(a.m, r));
        double *out = corrected + 36 * i;
        put_block(out, 6, e.a11);
        put_block(out + 3, 6, e.a12);
        put_block(out + 18, 6, e.a21);
        put_block(out + 21, 6, e.a22);
    }
}
