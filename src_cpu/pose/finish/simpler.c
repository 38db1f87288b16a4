#include "simpler.h"

#include "consensus.h"
#include "pose/scalar.h"

/* The inliers of the fitted pose, split by whether the simpler one comes near them. */
typedef struct split_inliers {
    double kept, lost, all_rows;
    double cost, simpler_cost; /* of the kept ones, in units of the costliest miss */
} split_inliers;

static split_inliers split(const pose_problem *p, const final_fit *fit,
                           const float *simpler_misses) {
    const float reach = fit->reach;
    const double cut = costliest_miss(fit);
    split_inliers s = {0};
    for (size_t i = 0; i < p->rows.count; i++) {
        const double inlier = (float)(p->misses[i] < reach) * p->weights[i];
        const double kept = (simpler_misses[i] < 4 * reach) * inlier;
        s.all_rows += p->weights[i];
        s.kept += kept;
        s.lost += inlier - kept;
        s.cost += kept * minimum(p->misses[i], cut);
        s.simpler_cost += kept * minimum(simpler_misses[i], cut);
    }
    s.cost /= cut;
    s.simpler_cost /= cut;
    return s;
}

/* The rows that both poses keep fix the rotation, and leave the others three freedoms to fit by. */
static int loses_too_many(split_inliers s, double chance) {
    return raygem_beats_chance(s.lost, s.all_rows - s.kept, s.kept > 0 ? 3 : POSE_FREEDOMS, chance);
}

static int fits_kept_rows(split_inliers s, double leeway) {
    const double freedom = maximum(s.kept - POSE_FREEDOMS, 1);
    const double by_luck = 1 + 4 / sqrt(freedom) + 30 / freedom;
    /* Among many wrong matches, one or two come close to either pose. */
    const double strays = minimum((s.all_rows - s.kept) / 20, 2);
    return s.kept >= FEWEST_ROWS &&
           s.simpler_cost <= leeway * by_luck * s.cost + 0.01 * s.kept + strays;
}

int raygem_explains_as_well(const pose_problem *p, const final_fit *fit,
                            const float *simpler_misses, double chance, double leeway) {
    const split_inliers s = split(p, fit, simpler_misses);
    return s.kept > s.lost && !loses_too_many(s, chance) && fits_kept_rows(s, leeway);
}

/* A parked rig in traffic and a moving one with an overlay see the same, so the numbers decide. */
stillness raygem_stillness_of(const pose_problem *p, const final_fit *fit, double chance) {
    if (p->still_evidence < FEWEST_ROWS) {
        return MOVED;
    }
    split_inliers s = split(p, fit, p->still_misses);
    if (p->has_overlay) {
        s.lost += s.kept;
        s.kept = 0;
    } else if (!fits_kept_rows(s, WITHOUT_BASELINE)) {
        return MOVED;
    }
    const double moving = s.lost / p->still_evidence;
    if (moving > OUTNUMBERING_MOTION) {
        return MOVED;
    }
    if (moving < NOTABLE_MOTION || !loses_too_many(s, chance)) {
        return STILL;
    }
    return moving < PREFERRED_MOTION ? RATHER_STILL : RATHER_MOVED;
}
