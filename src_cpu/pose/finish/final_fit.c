#include "final_fit.h"

#include "pose/scalar.h"
#include "pose/select.h"

static double cut_for(double noise) { return clamp(CUT_DEVIATIONS * noise, 1, WIDEST_CUT); }

/* From the median of the misses within `cut`, or 0 if they are too few. */
static double noise_within(const pose_problem *p, int dimensions, double cut) {
    enum { MOST_INLIERS = 127 };
    double misses[MOST_INLIERS];
    size_t count = 0;
    for (size_t i = 0; i < p->rows.count && count < MOST_INLIERS; i++) {
        misses[count] = p->misses[i];
        count += (misses[count] < square(cut)) & (p->weights[i] >= 0.25F);
    }
    /* A fit can make a few misses vanish, so they do not count. */
    const size_t fitted = (size_t)(POSE_FREEDOMS / dimensions);
    if (count < fitted + 2) {
        return 0;
    }
    const double median_of_unit_noise = dimensions == 1 ? 0.6745 : 1.1774;
    return maximum(sqrt(raygem_select(misses, count, (count + fitted) / 2)) / median_of_unit_noise,
                   1e-14 / p->threshold_rad);
}

/* Noise near the threshold is cut off by it, so the cut follows the noise outwards. */
static double noise_of(const pose_problem *p, pose_freedom freedom) {
    const int dimensions = freedom == ONLY_TURN ? 2 : p->kind->miss_dimensions;
    double cut = 1;
    double noise = noise_within(p, dimensions, cut);
    for (int round = 0; round < 4 && cut_for(noise) > 1.1 * cut; round++) {
        cut = cut_for(noise);
        noise = noise_within(p, dimensions, cut);
    }
    return noise > 0 ? noise : 1 / CUT_DEVIATIONS;
}

static double loss_scale(const pose_problem *p, double noise) {
    const double for_cut_noise = LOSS_SCALE_IF_CUT * square(noise / cut_for(noise));
    /* With hardly a wrong match outside the threshold, the tail inside it is true ones. */
    const double outlier_share =
        1 - (double)count_within(&p->fast, p->misses, 1) / (double)p->rows.count;
    const double for_clean_rows = LOSS_SCALE_IF_CLEAN * maximum(1 - outlier_share / 0.05, 0);
    return (LOSS_SCALE + for_cut_noise + for_clean_rows) * noise;
}

static final_fit plan_fit(const pose_problem *p, const raygem_pose *pose, pose_freedom freedom,
                          double noise) {
    const double cut = cut_for(noise);
    final_fit fit = {.noise = noise, .reach = (float)square(cut)};
    fit.loss = (robust_loss){loss_scale(p, noise) * p->threshold_rad, widened(p, cut),
                             p->fit_weights, freedom == ONLY_TURN ? AT_INFINITY : ON_EITHER_SIDE,
                             .faint_rad = FAINT_DEVIATIONS * noise * p->threshold_rad};
    fit.hinge = raygem_share_trust(p, pose, &fit.loss);
    return fit;
}

static void measure_for(const pose_problem *p, const pose_view *view, pose_freedom freedom,
                        const raygem_pose *pose) {
    if (freedom == ONLY_TURN) {
        view->routines->pairs->parallaxes(&view->rows, pose, p->threshold_rad, p->misses);
    } else {
        measure_misses(p, view, pose, p->misses);
    }
}

/* Returns how far the cost fell. */
static double run_fit(const pose_problem *p, const final_fit *fit, pose_freedom freedom,
                      raygem_pose *pose) {
    const pose_view *view =
        fit->noise * p->finest_threshold_rad > FINEST_FLOAT_RAD ? &p->fast : &p->exact;
    refinement plan = {fit->loss,
                       .most_steps = 20,
                       .tolerance = 0.05,
                       .last_share = LAST_FINAL_GAIN,
                       .least_length = !p->kind->has_two_rays,
                       .hold_length = p->rows.central || freedom != MOVE_FREELY};
    const size_t inliers = count_within(view, p->misses, fit->reach);
    const raygem_pose start = *pose;
    double fall = raygem_minimise(view, &plan, pose);
    measure_for(p, &p->exact, freedom, pose);
    /* Without parallax, nothing else may keep the points from drifting behind the cameras. */
    if (plan.loss.meeting == ON_EITHER_SIDE &&
        4 * count_within(view, p->misses, fit->reach) < 3 * inliers) {
        plan.loss.meeting = IN_FRONT;
        *pose = start;
        fall = raygem_minimise(view, &plan, pose);
        measure_for(p, &p->exact, freedom, pose);
    }
    return fall;
}

final_fit raygem_fit_measured(const pose_problem *p, pose_freedom freedom, raygem_pose *pose) {
    /* Solvers in float leave R a little skew. Each of Newton's steps squares that. */
    for (int step = 0; step < 3; step++) {
        const mat3 r = mat3_at(pose->rotation);
        put_mat3(pose->rotation,
                 scaled_mat3(0.5, add_scaled_mat3(r, 1 / determinant(r), cofactor(r))));
    }
    double noise = noise_of(p, freedom);
    final_fit fit;
    /* A better fit can reveal less noise, down to exact data. One that moved far has other rows
     * in front, and to distrust. */
    for (int round = 0; round < 6; round++) {
        fit = plan_fit(p, pose, freedom, noise);
        const double gain = run_fit(p, &fit, freedom, pose);
        noise = noise_of(p, freedom);
        if (noise > 0.6 * fit.noise && gain < FAR_FALL) {
            break;
        }
    }
    return fit;
}

final_fit raygem_fit_finally(const pose_problem *p, pose_freedom freedom, raygem_pose *pose) {
    measure_for(p, &p->fast, freedom, pose);
    return raygem_fit_measured(p, freedom, pose);
}

final_fit raygem_fit_as_it_is(const pose_problem *p, const raygem_pose *pose) {
    measure_misses(p, &p->exact, pose, p->misses);
    return plan_fit(p, pose, MOVE_FREELY, noise_of(p, MOVE_FREELY));
}
