#include "support.h"

#include "consensus.h"
#include "pose/prepare/row_access.h"

/* If a few rows hold a direction, the pose yields nearly along it when one of them is pushed. */
static void put_hinge_direction(const pose_problem *p, const raygem_pose *pose,
                                const final_fit *fit, const pose_spread *spread,
                                double *direction) {
    const row_fit hinge = row_fit_of(p->kind->id, splat_pose(pose), row_at(p, fit->hinge.row));
    square6 pushed = {0};
    for (int k = 0; k < equation_count(p->kind->id); k++) {
        double yielding[6];
        raygem_apply6(&spread->compliance, hinge.equations[k].gradient, yielding);
        raygem_add_outer6(&pushed, yielding);
    }
    raygem_weakest_direction(&pushed, spread->baseline, direction);
}

/* With the rows that resisted most scaled down, the weakest direction is one they hold alone. */
static void put_freer_direction(const pose_support *support, double baseline, double *direction) {
    square6 stiffness = raygem_unpack6(support->hessian);
    for (int i = 0; i < 6; i++) {
        stiffness.at[i][i] = stiffness.at[i][i] * (1 + 1e-6) + DBL_MIN;
    }
    const square6 compliance = raygem_inverse6(&stiffness);
    raygem_weakest_direction(&compliance, baseline, direction);
}

int raygem_fixes_pose(const pose_problem *p, const raygem_pose *pose, const final_fit *fit,
                      const pose_spread *spread, double chance, double *loose) {
    const double variance = raygem_weakest_direction(&spread->covariance, spread->baseline, loose);
    if (!(variance < square(LOOSEST_FIX)) || spread->is_illusory) {
        return 0;
    }
    /* Without rows whose leverages sum to h, every direction keeps 1 - h of its stiffness. */
    if (variance < square(LOOSEST_FIX) * (0.8 - fit->hinge.leverage)) {
        return 1;
    }
    size_t witnesses = raygem_fewest_witnesses(
        p->rows.count - count_within(&p->fast, p->misses, fit->reach), chance);
    const pose_view *view = spread->variance > square(FINEST_FLOAT_RAD) ? &p->fast : &p->exact;
    const double needed = spread->variance / square(LOOSEST_FIX);
    robust_loss loss = fit->loss;
    loss.weights = p->weights;
    loss.meeting = IN_FRONT;
    put_hinge_direction(p, pose, fit, spread, loose);
    for (int turns = 0; turns < 3;) {
        const support_query query = {loose, needed / ((double)witnesses - 0.5), 4 * needed,
                                     spread->variance};
        pose_support support;
        view->passes->support(&view->rows, pose, &loss, query, &support);
        if (support.information > needed) {
            put_freer_direction(&support, spread->baseline, loose);
            turns++;
            continue;
        }
        /* Wrong matches that cannot feel this direction could not have settled it. */
        const size_t fewer = raygem_fewest_witnesses(support.able_outliers, chance);
        if (fewer >= witnesses) {
            return 0;
        }
        witnesses = fewer;
    }
    return 1;
}
