#include "diagnose.h"

#include "chance.h"
#include "consensus.h"
#include "pose/refine.h"
#include "pose/scalar.h"
#include "uncertainty.h"

/* Whether `simpler` loses no more inliers than a free heading gains by chance, and fits the others
 * within `leeway` times their cost under the pose behind p->misses. */
static int explains_as_well(const pose_problem *p, const raygem_pose *simpler, double chance,
                            double leeway) {
    const double limit = square(p->threshold_rad);
    measure_misses(&p->exact, simpler, p->other_misses);
    size_t kept = 0;
    size_t lost = 0;
    double cost = 0;
    double simpler_cost = 0;
    for (size_t i = 0; i < p->rows.count; i++) {
        if (p->misses[i] < limit && p->other_misses[i] < 4 * limit) {
            kept++;
            cost += p->misses[i];
            simpler_cost += minimum(p->other_misses[i], limit);
        } else {
            lost += p->misses[i] < limit;
        }
    }
    if (kept < FEWEST_ROWS || kept <= lost ||
        raygem_beats_chance(lost, p->rows.count - kept, SAMPLE_SIZE, chance)) {
        return 0;
    }
    const double freedom = (double)(kept - SAMPLE_SIZE);
    const double by_luck = 1 + 4 / sqrt(freedom) + 30 / freedom;
    /* Among many wrong matches, one or two come close to either pose. */
    const double strays = minimum((double)(p->rows.count - kept) / 20, 2);
    return simpler_cost <= leeway * by_luck * cost + (1e-6 * (double)kept + strays) * limit;
}

/* With no baseline a row misses in two directions rather than one, which doubles its cost. */
static int explains_without_baseline(const pose_problem *p, const raygem_pose *simpler,
                                     double chance) {
    return explains_as_well(p, simpler, chance, 2);
}

static int replace_if_still(const pose_problem *p, double chance, raygem_pose *pose) {
    const raygem_pose identity_pose = {{1, 0, 0, 0, 1, 0, 0, 0, 1}, {0}};
    const raygem_pose still = raygem_to_working_frames(&p->rows.frames, &identity_pose);
    /* A centre that differs between the frames moves under the identity, by an unknown length. */
    const int centre_moves = p->rows.central && length_of(vec3_at(still.translation)) > 0;
    const size_t inliers = count_within(p->misses, p->rows.count, p->threshold_rad);
    const double share = 0.25 * (double)inliers / (double)p->rows.count;
    if (centre_moves ||
        p->fast.passes->screen(&p->fast.rows, &still, 2 * p->threshold_rad, share).inliers == 0 ||
        !explains_without_baseline(p, &still, chance)) {
        return 0;
    }
    *pose = still;
    return 1;
}

static raygem_pose with_length(const raygem_pose *pose, double length) {
    const motion m = splat_pose(pose);
    const double now = length_of(m.translation);
    const vec3 heading = now > 0 ? scaled(1 / now, m.translation) : vec3_of(0, 0, 1);
    return pose_of(motion_of(m.rotation, scaled(length, heading)));
}

/* A central camera that only turned has no heading, and must not be given one. */
static void settle_central(const pose_problem *p, double chance, raygem_pose *pose) {
    raygem_pose turned = with_length(pose, 0);
    const size_t inliers = count_within(p->misses, p->rows.count, p->threshold_rad);
    if (2 * score_pose(&p->fast, &turned, minimum(8 * p->threshold_rad, M_PI_2)).inliers >
        inliers) {
        raygem_optimise_locally(p, &turned);
        raygem_refine_finally(p, 1, &turned);
        if (explains_without_baseline(p, &turned, chance)) {
            *pose = turned;
            return;
        }
    }
    *pose = with_length(pose, 1);
}

/* A length that nothing fixes drifts to zero or to infinity. It is brought back near the size of
 * the rig, so that t shows the heading. */
static void settle_length(const pose_problem *p, double chance, raygem_pose *pose) {
    const double length = length_of(vec3_at(pose->translation));
    const double plausible = clamp(length, 1, 10);
    if (plausible == length) {
        return;
    }
    raygem_pose settled = with_length(pose, plausible);
    raygem_refine_finally(p, 1, &settled);
    if (explains_as_well(p, &settled, chance, 1)) {
        *pose = settled;
    }
}

raygem_pose_status raygem_diagnose(pose_problem *p, raygem_pose *pose, double *covariance) {
    measure_misses(&p->exact, pose, p->misses);
    const double chance = raygem_chance_of_fitting(p, pose);
    const size_t witnesses = raygem_fewest_witnesses(p, chance);
    const pose_kind *kind = p->rows.kind;
    if (kind->inliers_are_degenerate != NULL && kind->inliers_are_degenerate(p, witnesses)) {
        return RAYGEM_POSE_DEGENERATE_LINES;
    }
    if (!raygem_has_consensus(p, pose, chance)) {
        return RAYGEM_POSE_NO_CONSENSUS;
    }
    raygem_pose_status status = RAYGEM_POSE_NO_MOTION;
    if (!kind->can_stand_still || !replace_if_still(p, chance, pose)) {
        const pose_spread spread = raygem_spread_of(p, pose);
        if (!p->rows.central && raygem_fixes_translation(p, pose, &spread, witnesses)) {
            raygem_put_covariance(p, pose, &spread, 1, covariance);
            return RAYGEM_POSE_OK;
        }
        if (kind->status_if_loose != RAYGEM_POSE_SCALE_UNOBSERVABLE) {
            return kind->status_if_loose;
        }
        (p->rows.central ? settle_central : settle_length)(p, chance, pose);
        status = RAYGEM_POSE_SCALE_UNOBSERVABLE;
    }
    measure_misses(&p->exact, pose, p->misses);
    const pose_spread spread = raygem_spread_of(p, pose);
    raygem_put_covariance(p, pose, &spread, status == RAYGEM_POSE_NO_MOTION, covariance);
    return status;
}
