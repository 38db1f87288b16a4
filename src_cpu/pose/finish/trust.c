#include "trust.h"

#include "consensus.h"
#include "pose/scalar.h"
#include "pose/select.h"

static void weigh_by_trust(const pose_problem *p) {
    for (size_t i = 0; i < p->rows.count; i++) {
        p->fit_weights[i] = p->trust[i] * p->weights[i];
    }
}

/* Scales each row's trust down by how far it takes its hold above `most`, but not below `least`. */
static void hold_back(const pose_problem *p, const float *holds, float most, float least) {
    for (size_t i = 0; i < p->rows.count; i++) {
        const float hold = holds[i] * p->trust[i];
        const float kept = most / (hold > most ? hold : most);
        p->trust[i] *= kept > least ? kept : least;
    }
    weigh_by_trust(p);
}

/* Near misses are admitted, as the fit may bring them in; but not those that lie further behind
 * than noise would put them. Leaves each row's steepness in other_misses. */
static void admit_rows(const pose_problem *p, const raygem_pose *pose, const robust_loss *loss,
                       float reach) {
    const float behind = loss->meeting == AT_INFINITY
                             ? 4 * reach
                             : (float)square(loss->faint_rad / p->threshold_rad) / 2;
    float *steepness = p->other_misses;
    p->fast.passes->steepness(&p->fast.rows, pose, steepness);
    for (size_t i = 0; i < p->rows.count; i++) {
        p->trust[i] = (float)(p->misses[i] < (steepness[i] < 0 ? behind : 4 * reach));
        steepness[i] = fabsf(steepness[i]);
    }
    weigh_by_trust(p);
}

/* As many inliers as could have fitted by chance are made no steeper in t than the next one.
 * Leverage would not find them, as they hide each other's. */
static float flatten_steepest(const pose_problem *p, float reach, size_t suspects) {
    const float *steepness = p->other_misses;
    float *of_inliers = p->spare;
    for (size_t i = 0; i < p->rows.count; i++) {
        of_inliers[i] = steepness[i] * (float)(p->misses[i] < reach) * p->fit_weights[i];
    }
    const float most = raygem_nth_largest(of_inliers, p->rows.count, suspects, p->fit_weights);
    hold_back(p, steepness, most > 0 ? most : FLT_MAX, 0);
    return most > 0 ? most : FLT_MAX;
}

static hinge_row hinge_of(const pose_problem *p, const float *leverages, float reach,
                          size_t suspects) {
    float *of_inliers = p->spare;
    for (size_t i = 0; i < p->rows.count; i++) {
        of_inliers[i] = leverages[i] * p->fit_weights[i] * (float)(p->misses[i] < reach);
    }
    float *greatest = p->fit_weights;
    raygem_nth_largest(of_inliers, p->rows.count, suspects, greatest);
    hinge_row hinge = {0, 0};
    float most = 0;
    for (size_t k = 0; k <= suspects; k++) {
        hinge.leverage += greatest[k];
        most = greatest[k] > most ? greatest[k] : most;
    }
    while (hinge.row + 1 < p->rows.count && of_inliers[hinge.row] != most) {
        hinge.row++;
    }
    return hinge;
}

/* Then come Mallows' weights. */
hinge_row raygem_share_trust(const pose_problem *p, const raygem_pose *pose, robust_loss *loss) {
    const float reach = (float)square(loss->cut_rad / p->threshold_rad);
    admit_rows(p, pose, loss, reach);
    loss->steepest = FLT_MAX;
    if (loss->meeting == AT_INFINITY) {
        return (hinge_row){0, 0};
    }
    const size_t inliers = count_within(&p->fast, p->misses, reach);
    const size_t by_chance = raygem_fewest_witnesses(p->rows.count - inliers, p->chance) + 1;
    const size_t suspects = by_chance < inliers / 2 ? by_chance : inliers / 2;
    loss->steepest = flatten_steepest(p, reach, suspects);
    robust_loss plain = *loss;
    plain.scale_rad = INFINITY;
    pose_model model;
    p->fast.passes->model(&p->fast.rows, pose, &plain, &model);
    factor_damped(model.hessian, 1e-6);
    p->fast.passes->leverages(&p->fast.rows, pose, model.hessian, p->other_misses);
    const hinge_row hinge = hinge_of(p, p->other_misses, reach, suspects);
    hold_back(p, p->other_misses, USUAL_LEVERAGE * POSE_FREEDOMS / (float)maximum(model.inliers, 1),
              LEAST_TRUST);
    return hinge;
}
