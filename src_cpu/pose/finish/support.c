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

typedef struct witness_test {
    const pose_problem *problem;
    const pose_view *view;
    const raygem_pose *pose;
    robust_loss loss;
    double variance; /* of a miss */
    size_t witnesses;
    pose_support support; /* along the direction that was tested last */
} witness_test;

/* No row may give more than its share of the information that is needed. */
static int is_witnessed(witness_test *t, const double *direction) {
    const double needed = t->variance / square(LOOSEST_FIX);
    for (size_t witnesses = t->witnesses;;) {
        const support_query query = {direction, needed / ((double)witnesses - 0.5), 4 * needed,
                                     t->variance};
        t->view->passes->support(&t->view->rows, t->pose, &t->loss, query, &t->support);
        /* Wrong matches that cannot feel this direction could not have settled it. */
        const size_t fewer =
            t->support.information > needed
                ? witnesses
                : raygem_fewest_witnesses(t->support.able_outliers, t->problem->chance);
        if (fewer >= witnesses) {
            return t->support.information > needed;
        }
        witnesses = fewer;
    }
}

int raygem_fixes_pose(const pose_problem *p, const raygem_pose *pose, const final_fit *fit,
                      const pose_spread *spread, double *loose) {
    const double variance = raygem_weakest_direction(&spread->covariance, spread->baseline, loose);
    if (!(variance < square(LOOSEST_FIX)) || spread->is_illusory) {
        return 0;
    }
    /* Without rows whose leverages sum to h, every direction keeps 1 - h of its stiffness. */
    if (variance < square(LOOSEST_FIX) * (0.8 - fit->hinge.leverage)) {
        return 1;
    }
    const size_t outliers = p->rows.count - count_within(&p->fast, p->misses, fit->reach);
    witness_test test = {p,
                         spread->variance > square(FINEST_FLOAT_RAD) ? &p->fast : &p->exact,
                         pose,
                         fit->loss,
                         spread->variance,
                         .witnesses = raygem_fewest_witnesses(outliers, p->chance)};
    test.loss.weights = p->weights;
    test.loss.meeting = IN_FRONT;
    /* The main camera pair is blind along its baseline. */
    const vec3 baseline = main_baseline(p, pose);
    if (p->kind->has_two_rays && length_of(baseline) > 0) {
        put_vec3(loose, vec3_of(0, 0, 0));
        put_vec3(loose + 3, scaled(spread->baseline, normalized(baseline)));
        if (!is_witnessed(&test, loose)) {
            return 0;
        }
    }
    put_hinge_direction(p, pose, fit, spread, loose);
    for (int turn = 0; turn < 3; turn++) {
        if (!is_witnessed(&test, loose)) {
            return 0;
        }
        put_freer_direction(&test.support, spread->baseline, loose);
    }
    return 1;
}
