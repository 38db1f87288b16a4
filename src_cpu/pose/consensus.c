#include "consensus.h"

#include <math.h>

#include "select.h"

enum { MISMATCH_COUNT = 128, ENOUGH_HITS = 6 };

/* How many models pure outliers may be expected to get past the test. */
static const double FALSE_ALARMS = 1e-3;

/* A row whose second ray would make a wrong match for `row`, in the same cameras if possible. */
static size_t stranger_to(pose_problem *p, size_t row) {
    const row_groups *g = &p->groups;
    const size_t group = g->group_of[row];
    const int within_group = p->rows.kind == RAYGEM_RELATIVE_POSE && g->size[group] > 1;
    const size_t first = within_group ? g->first[group] : 0;
    const size_t size = within_group ? g->size[group] : p->rows.count;
    const size_t other = g->members[first + random_below(&p->random, size - 1)];
    return other == row ? g->members[first + size - 1] : other;
}

/* Mismatches rows on purpose. Too few of them fit to be counted, so the angle is widened until
 * enough do, and the share is scaled back. */
static double share_of_mismatches(pose_problem *p, const raygem_pose *pose) {
    const working_rows *rows = &p->rows;
    double columns[RAYGEM_ROW_SIZE][MISMATCH_COUNT];
    size_t count = 0;
    for (size_t i = 0, row = 0; i < MISMATCH_COUNT;
         i++, row = row + 1 < rows->count ? row + 1 : 0) {
        const size_t stranger = stranger_to(p, row);
        for (size_t j = 0; j < RAYGEM_ROW_SIZE; j++) {
            columns[j][i] = rows->columns[j * rows->stride + (j < 6 ? row : stranger)];
        }
    }
    const lane_rows mismatched = {rows->kind, MISMATCH_COUNT, MISMATCH_COUNT, columns};
    double misses[MISMATCH_COUNT];
    p->exact.passes->squared_misses(&mismatched, pose, misses);
    count = count_within(misses, MISMATCH_COUNT, p->threshold_rad);
    if (count >= ENOUGH_HITS) {
        return (double)count / MISMATCH_COUNT;
    }
    const double angle = fmin(sqrt(raygem_select(misses, MISMATCH_COUNT, ENOUGH_HITS - 1)), 1);
    return (double)ENOUGH_HITS / MISMATCH_COUNT * p->threshold_rad / angle;
}

/* Wrong matches are as dense just outside the threshold as inside it. */
static double share_of_near_misses(const pose_problem *p) {
    const size_t count = p->rows.count;
    const size_t band = count_within(p->misses, count, 12 * p->threshold_rad) -
                        count_within(p->misses, count, 2 * p->threshold_rad);
    return (double)band / (10 * (double)count);
}

double raygem_chance_of_fitting(pose_problem *p, const raygem_pose *pose) {
    return fmax(share_of_mismatches(p, pose), share_of_near_misses(p));
}

static double log_choices(size_t count, size_t chosen) {
    int sign;
    return lgamma_r((double)count + 1, &sign) - lgamma_r((double)chosen + 1, &sign) -
           lgamma_r((double)(count - chosen) + 1, &sign);
}

/* The expected number of row sets of this size that some model fits, after Moisan and Stival (IJCV
 * 2004). The chance is doubled, as it is only an estimate. */
int raygem_beats_chance(size_t inliers, size_t count, size_t freedom, double chance) {
    if (inliers <= freedom) {
        return 0;
    }
    const double doubled = 2 * chance / (1 + chance);
    if ((double)inliers <= doubled * (double)count) {
        return 0;
    }
    const double log_expected = log_choices(count, inliers) + log_choices(inliers, freedom) / 2 +
                                (double)(inliers - freedom) * log(doubled) +
                                (double)(count - inliers) * log1p(-doubled);
    return log_expected < log(FALSE_ALARMS);
}

/* The two rays of a segment are not independent: when one end fits, the other often does. So they
 * count once, and only together. */
static int segments_beat_chance(const pose_problem *p, double angle_rad, double chance) {
    const row_groups *g = &p->groups;
    size_t fitting = 0;
    for (size_t group = 0; group < g->count; group++) {
        size_t within = 0;
        for (size_t i = g->first[group]; i < g->first[group] + g->size[group]; i++) {
            within += p->misses[g->members[i]] < angle_rad * angle_rad;
        }
        fitting += within >= 2 && 2 * within >= g->size[group];
    }
    const double other_end_fits = fmin(20 * chance, 1);
    return raygem_beats_chance(fitting, g->usable_count, SAMPLE_SIZE / 2, chance * other_end_fits);
}

/* Few inliers can be convincing if they fit much better than the threshold asks. */
int raygem_has_consensus(const pose_problem *p, double chance) {
    const size_t count = p->rows.count;
    const int segments = p->rows.kind == RAYGEM_ABSOLUTE_POSE &&
                         p->groups.usable_count > SAMPLE_SIZE / 2 &&
                         2 * p->groups.usable_rows >= count;
    for (int halvings = 0; halvings < 12; halvings++) {
        const double angle_rad = ldexp(p->threshold_rad, -halvings);
        const double chance_there = ldexp(chance, -halvings);
        if (segments ? segments_beat_chance(p, angle_rad, chance_there)
                     : raygem_beats_chance(count_within(p->misses, count, angle_rad), count,
                                           SAMPLE_SIZE, chance_there)) {
            return 1;
        }
    }
    return 0;
}
