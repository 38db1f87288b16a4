#include "consensus.h"

#include <math.h>

#include "chance.h"
#include "pose/prepare/evidence.h"

static double log_choices(double count, double chosen) {
    int sign;
    return lgamma_r(count + 1, &sign) - lgamma_r(chosen + 1, &sign) -
           lgamma_r(fmax(count - chosen, 0) + 1, &sign);
}

/* The expected number of row sets of this size that some model fits, after Moisan and Stival (IJCV
 * 2004). The chance is doubled, as it is only an estimate. */
int raygem_beats_chance(double inliers, double count, double freedom, double chance) {
    const double doubled = 2 * chance / (1 + chance);
    if (inliers < freedom + 0.5 || inliers <= doubled * count) {
        return 0;
    }
    const double log_expected = log_choices(count, inliers) + log_choices(inliers, freedom) / 2 +
                                (inliers - freedom) * log(doubled) +
                                (count - inliers) * log1p(-doubled);
    return log_expected < log(FALSE_ALARMS);
}

size_t raygem_fewest_witnesses(size_t outliers, double chance) {
    size_t witnesses = 2 + (size_t)(2 * chance * (double)outliers);
    while (witnesses < outliers + 2 &&
           !raygem_beats_chance((double)witnesses, (double)(witnesses + outliers), 1, chance / 2)) {
        witnesses += 1 + witnesses / 8;
    }
    return witnesses;
}

/* Where the inliers are few, each one matters, and so they are compared with each other. */
static double evidence_within(const pose_problem *p, const float *weights, float limit) {
    enum { FEW_INLIERS = 40 };
    if (count_within(&p->fast, p->misses, limit) > FEW_INLIERS) {
        return weight_within(p, weights, p->misses, limit);
    }
    size_t distinct[FEW_INLIERS];
    size_t count = 0;
    for (size_t row = 0; row < p->rows.count; row++) {
        int is_new = p->misses[row] < limit && weights[row] > 0;
        for (size_t k = 0; k < count && is_new; k++) {
            is_new = !raygem_rows_coincide(p, row, distinct[k]);
        }
        if (is_new) {
            distinct[count++] = row;
        }
    }
    return (double)count;
}

/* Rows that share a keypoint are each a try at it, so all of them count among the tries. */
static int rows_beat_chance(const pose_problem *p, const float *weights, float limit,
                            double chance) {
    const double freedom = POSE_FREEDOMS / (double)p->kind->miss_dimensions;
    const double inliers = evidence_within(p, weights, limit);
    const double tries =
        (double)(p->rows.count - count_within(&p->fast, p->misses, limit)) + inliers;
    /* Real mistakes are not random: any plane of a mirrored map fits, for one. */
    return inliers >= fmin(FEWEST_ROWS, tries / 2) &&
           raygem_beats_chance(inliers, tries, freedom, chance);
}

/* The two rays of a segment are not independent: when one end fits, the other often does. So they
 * count once, and only together. */
static int segments_beat_chance(pose_problem *p, const raygem_pose *pose, float limit,
                                double chance) {
    const row_groups *g = &p->groups;
    double fitting = 0;
    for (size_t group = 0; group < g->count; group++) {
        size_t within = 0;
        float evidence = 0;
        for (const uint32_t *row = g->members + g->first[group];
             row < g->members + g->first[group] + g->size[group]; row++) {
            within += p->misses[*row] < limit;
            evidence += p->misses[*row] < limit ? p->evidence[*row] : 0;
        }
        fitting += within >= 2 && 2 * within >= g->size[group] ? fmin(0.75 * evidence, 1) : 0;
    }
    const double freedom = POSE_FREEDOMS / 2.0;
    const double count = (double)g->usable_count;
    return raygem_beats_chance(fitting, count, freedom, chance) ||
           raygem_beats_chance(
               fitting, count, freedom,
               chance * raygem_chance_of_aligning(p, pose, widened(p, 2 * sqrtf(limit))));
}

/* Few inliers can be convincing if they fit much better than the threshold asks. */
int raygem_has_consensus(pose_problem *p, const float *weights, const raygem_pose *pose,
                         double chance) {
    /* A threshold that most wrong matches meet tells nothing apart. */
    if (chance > 0.5) {
        return 0;
    }
    const int segments =
        p->kind->groups_fit_together && are_mostly_usable(&p->groups, p->rows.count);
    for (int halvings = 0; halvings < 12; halvings++) {
        const float limit = ldexpf(1, -2 * halvings);
        const double chance_there = ldexp(chance, -halvings * p->kind->miss_dimensions);
        if (segments ? segments_beat_chance(p, pose, limit, chance_there)
                     : rows_beat_chance(p, weights, limit, chance_there)) {
            return 1;
        }
    }
    return 0;
}
