/* A round of the search on the CPU. */
#include "search.h"

enum { LARGEST_SAMPLE = RAYGEM_LINEAR_SAMPLE_SIZE };

/* The last group of a sample, or its last row, comes from the strays instead. */
static void end_with_stray(row_pool strays, sample_recipe recipe, random_bits *random,
                           size_t *sample) {
    const sample_recipe last = {recipe.groups > 0, recipe.rows_per_group, recipe.groups == 0};
    draw_sample(strays, last, random, sample + size_of_sample(recipe) - size_of_sample(last));
}

size_t raygem_solve_request(const search *s, search_request request, raygem_pose *poses) {
    const pose_problem *p = s->problem;
    const size_t size = size_of_sample(request.recipe);
    size_t samples[ROUND_SIZE * LARGEST_SAMPLE];
    pose_guess guesses[ROUND_SIZE];
    for (size_t i = 0; i < request.count; i++) {
        random_bits random = bits_of_sample(request.seed, request.first + i);
        draw_sample(request.pool, request.recipe, &random, samples + i * size);
        if (s->strays.count > 0) {
            end_with_stray(s->strays, request.recipe, &random, samples + i * size);
        }
        if (request.solver == SOLVE_SIX_ROWS) {
            guesses[i] = draw_guess(p->kind->has_two_rays, &random);
        }
    }
    size_t count = request.count;
    if (request.solver == SOLVE_LINEAR) {
        p->call->routines->linear(&p->exact.rows, samples, size, count, poses);
    } else {
        const solver_task task = {samples, count, p->threshold_rad, guesses, &s->partial, NULL};
        count = p->fast.routines->solvers[request.solver](&p->fast.rows, &task, poses);
    }
    return count;
}

void raygem_advance_search(search *s) {
    raygem_pose poses[ROUND_SIZE * POSES_PER_SAMPLE];
    const search_request request = raygem_request_samples(s, ROUND_SIZE);
    raygem_take_poses(s, poses, raygem_solve_request(s, request, poses));
}
