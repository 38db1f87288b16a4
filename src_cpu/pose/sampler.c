#include "sampler.h"

#include <math.h>

enum { LINES_PER_SAMPLE = 3 };

static int has_lines(const pose_problem *p) { return p->rows.kind == RAYGEM_ABSOLUTE_POSE; }

int raygem_can_draw(const pose_problem *p, sample_source source) {
    switch (source) {
    case FROM_GROUPS:
        return p->groups.usable_count >= (has_lines(p) ? LINES_PER_SAMPLE : 1);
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

/* Draws from a usable group, chosen in proportion to its size, and returns that group. */
static inline size_t draw_from_group(pose_problem *p, size_t count, size_t *sample) {
    const row_groups *g = &p->groups;
    const size_t group = g->group_of[g->members[random_below(&p->random, g->usable_rows)]];
    draw_distinct(&p->random, g->size[group], count, sample);
    for (size_t i = 0; i < count; i++) {
        sample[i] = g->members[g->first[group] + sample[i]];
    }
    return group;
}

static void draw_five_plus_one(pose_problem *p, size_t *sample) {
    const row_groups *g = &p->groups;
    const size_t group = draw_from_group(p, SAMPLE_SIZE - 1, sample);
    const size_t others = p->rows.count - g->size[group];
    const size_t other = random_below(&p->random, others);
    const size_t place = other < g->first[group] ? other : other + g->size[group];
    sample[SAMPLE_SIZE - 1] = others > 0 ? g->members[place] : sample[0];
}

void raygem_draw_samples(pose_problem *p, sample_source source, size_t count, size_t *samples) {
    const size_t size = source == ANY_SEVENTEEN ? RAYGEM_LINEAR_SAMPLE_SIZE : SAMPLE_SIZE;
    for (size_t *sample = samples; sample < samples + count * size; sample += size) {
        if (source != FROM_GROUPS) {
            draw_distinct(&p->random, p->rows.count, size, sample);
        } else if (has_lines(p)) {
            for (size_t line = 0; line < LINES_PER_SAMPLE; line++) {
                draw_from_group(p, 2, sample + 2 * line);
            }
        } else {
            draw_five_plus_one(p, sample);
        }
    }
}

/* Lines give no hint of the rotation, so theirs is random. Ray pairs start from their own hint,
 * half of them jolted, and from lengths between a quarter of the rig's size and 64 times it. */
void raygem_draw_guesses(pose_problem *p, size_t count, pose_guess *guesses) {
    random_bits *random = &p->random;
    const int lines = has_lines(p);
    for (size_t i = 0; i < count; i++) {
        const float reach = lines ? 1 : 0.3F * (float)(i % 2);
        guesses[i].jolt[0] = lines ? random_signed(random) : 1;
        for (int j = 1; j < 4; j++) {
            guesses[i].jolt[j] = reach * random_signed(random);
        }
        guesses[i].length = lines ? 0 : exp2f(2 + 4 * random_signed(random));
    }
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
static double clean_from_groups(const pose_problem *p, size_t inliers) {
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
        if (!has_lines(p) && size < p->rows.count) {
            clean *= fmax((double)(inliers - within), 1) / (double)(p->rows.count - size);
        }
        chance += clean * (double)size / (double)g->usable_rows;
        first += size;
    }
    return has_lines(p) ? pow(chance, LINES_PER_SAMPLE) : chance;
}

void raygem_success_chances(const pose_problem *p, double *chances) {
    /* How often each solver finds the pose from a sample of inliers, on typical scenes. */
    static const double yields[2][SOURCE_COUNT] = {
        [RAYGEM_RELATIVE_POSE] = {0.8, 0.12, 0.5}, [RAYGEM_ABSOLUTE_POSE] = {0.08, 0.02, 0.5}};
    const size_t count = p->rows.count;
    const size_t inliers = count_within(p->misses, count, p->threshold_rad);
    const double *yield = yields[p->rows.kind];
    chances[FROM_GROUPS] = yield[FROM_GROUPS] * clean_from_groups(p, inliers);
    chances[ANY_SIX] = yield[ANY_SIX] * all_inliers(inliers, count, SAMPLE_SIZE);
    chances[ANY_SEVENTEEN] =
        yield[ANY_SEVENTEEN] * all_inliers(inliers, count, RAYGEM_LINEAR_SAMPLE_SIZE);
}
