#include "sampler.h"

#include <math.h>

int raygem_can_draw(const pose_problem *p, sample_source source) {
    switch (source) {
    case FROM_GROUPS:
        return p->groups.usable_count >= p->rows.kind->groups_per_sample;
    case ANY_SEVENTEEN:
        return p->rows.count >= RAYGEM_LINEAR_SAMPLE_SIZE;
    default:
        return 1;
    }
}

/* Floyd's way to draw `count` distinct numbers below `bound`. */
static inline void draw_distinct(random_bits *random, size_t bound, size_t count, size_t *drawn) {
    for (size_t i = 0; i < count; i++) {
        const size_t top = bound - count + i;
        const size_t number = random_below(random, top + 1);
        int taken = 0;
        for (size_t j = 0; j < i; j++) {
            taken |= drawn[j] == number;
        }
        drawn[i] = taken ? top : number;
    }
}

size_t raygem_draw_from_group(pose_problem *p, size_t count, size_t *sample) {
    const row_groups *g = &p->groups;
    const size_t group = g->group_of[g->members[random_below(&p->random, g->usable_rows)]];
    draw_distinct(&p->random, g->size[group], count, sample);
    for (size_t i = 0; i < count; i++) {
        sample[i] = g->members[g->first[group] + sample[i]];
    }
    return group;
}

void raygem_draw_samples(pose_problem *p, sample_source source, size_t count, size_t *samples) {
    const size_t size = source == ANY_SEVENTEEN ? RAYGEM_LINEAR_SAMPLE_SIZE : SAMPLE_SIZE;
    for (size_t *sample = samples; sample < samples + count * size; sample += size) {
        if (source != FROM_GROUPS) {
            draw_distinct(&p->random, p->rows.count, size, sample);
        } else {
            p->rows.kind->draw_from_groups(p, sample);
        }
    }
}

size_t raygem_solve_from_guesses(pose_problem *p, const size_t *samples, size_t count, int steps,
                                 raygem_pose *poses) {
    pose_guess guesses[ROUND_SIZE];
    for (size_t i = 0; i < count; i++) {
        guesses[i] = p->rows.kind->draw_guess(&p->random, i);
    }
    six_ray_solver *solve = p->call->routines->six_rays[p->fast.precision];
    return solve(&p->fast.rows, samples, guesses, count, steps, p->threshold_rad, poses);
}

/* The chance that `drawn` of `count` rows are all among `inliers`. */
static double all_inliers(size_t inliers, size_t count, size_t drawn) {
    double chance = inliers >= drawn;
    for (size_t i = 0; i < drawn && chance > 0; i++) {
        chance *= (double)(inliers - i) / (double)(count - i);
    }
    return chance;
}

/* Inliers are often uneven among cameras, so each group counts with its own share. */
double raygem_clean_from_a_group(const pose_problem *p, size_t inliers, int with_another_row) {
    const row_groups *g = &p->groups;
    const double limit = p->threshold_rad * p->threshold_rad;
    double chance = 0;
    for (size_t first = 0; first < g->usable_rows;) {
        const size_t size = g->size[g->group_of[g->members[first]]];
        size_t within = 0;
        for (size_t i = first; i < first + size; i++) {
            within += p->misses[g->members[i]] < limit;
        }
        double clean = all_inliers(within, size, g->usable_size);
        if (with_another_row && size < p->rows.count) {
            clean *= fmax((double)(inliers - within), 1) / (double)(p->rows.count - size);
        }
        chance += clean * (double)size / (double)g->usable_rows;
        first += size;
    }
    return chance;
}

void raygem_success_chances(const pose_problem *p, double *chances) {
    const size_t count = p->rows.count;
    const size_t inliers = count_within(p->misses, count, p->threshold_rad);
    const double *yield = p->rows.kind->yields;
    chances[FROM_GROUPS] = yield[FROM_GROUPS] * p->rows.kind->clean_from_groups(p, inliers);
    chances[ANY_SIX] = yield[ANY_SIX] * all_inliers(inliers, count, SAMPLE_SIZE);
    chances[ANY_SEVENTEEN] =
        yield[ANY_SEVENTEEN] * all_inliers(inliers, count, RAYGEM_LINEAR_SAMPLE_SIZE);
}
