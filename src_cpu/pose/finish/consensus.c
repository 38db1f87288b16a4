#include "consensus.h"

#include <math.h>

#include "chance.h"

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

size_t raygem_fewest_witnesses(const pose_problem *p, double chance) {
    /* Rows of the main camera pair say nothing of the scale, right or wrong. */
    const double limit = p->threshold_rad * p->threshold_rad;
    size_t outliers = 0;
    for (size_t row = 0; row < p->rows.count; row++) {
        outliers += (p->groups.group_of[row] != p->groups.largest) & (p->misses[row] >= limit);
    }
    size_t witnesses = 2;
    while (outliers > 0 && witnesses < p->rows.count / 8 &&
           !raygem_beats_chance(witnesses, witnesses + outliers, 1, chance / 4)) {
        witnesses += 1 + witnesses / 4;
    }
    return witnesses;
}

/* The two rays of a segment are not independent: when one end fits, the other often does. So they
 * count once, and only together. */
static int segments_beat_chance(pose_problem *p, const raygem_pose *pose, double angle_rad,
                                double chance) {
    const row_groups *g = &p->groups;
    size_t fitting = 0;
    for (size_t group = 0; group < g->count; group++) {
        size_t within = 0;
        for (size_t i = g->first[group]; i < g->first[group] + g->size[group]; i++) {
            within += p->misses[g->members[i]] < angle_rad * angle_rad;
        }
        fitting += within >= 2 && 2 * within >= g->size[group];
    }
    const size_t freedom = SAMPLE_SIZE / 2;
    return raygem_beats_chance(fitting, g->usable_count, freedom, chance) ||
           raygem_beats_chance(fitting, g->usable_count, freedom,
                               chance * raygem_chance_of_aligning(p, pose, 2 * angle_rad));
}

/* Few inliers can be convincing if they fit much better than the threshold asks. */
int raygem_has_consensus(pose_problem *p, const raygem_pose *pose, double chance) {
    /* A threshold that most wrong matches meet tells nothing apart. */
    if (chance > 0.5) {
        return 0;
    }
    const size_t count = p->rows.count;
    const int segments = p->rows.kind->groups_fit_together && are_mostly_usable(&p->groups, count);
    for (int halvings = 0; halvings < 12; halvings++) {
        const double angle_rad = ldexp(p->threshold_rad, -halvings);
        const double chance_there = ldexp(chance, -halvings);
        if (segments ? segments_beat_chance(p, pose, angle_rad, chance_there)
                     : raygem_beats_chance(count_within(p->misses, count, angle_rad), count,
                                           SAMPLE_SIZE, chance_there)) {
            return 1;
        }
    }
    return 0;
}
