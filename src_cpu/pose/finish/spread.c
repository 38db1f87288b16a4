#include "spread.h"

#include "pose/scalar.h"

/* Measured on few rows, the noise may be greater than it looks. This is near the ratio of the 99%
 * quantiles of 6 F(6, freedom) and of chi-square. */
static double doubt_of(double freedom) { return 1 + 7 / freedom + 35 / square(freedom); }

static double variance_of(const pose_problem *p, const fit_moments *moments) {
    const double freedom = maximum(moments->inliers * p->kind->miss_dimensions - POSE_FREEDOMS, 1);
    return maximum(doubt_of(freedom) * moments->squared_misses / freedom,
                   square(LEAST_NOISE * p->threshold_rad));
}

/* Directions that no row sees are known to a radian, or to the reach. */
static void add_prior(const pose_spread *spread, square6 *stiffness, square6 *scatter) {
    for (int first = 0; first < 6; first += 3) {
        const double known_to = first == 0 ? 1 : spread->reach;
        double size = 0;
        for (int i = first; i < first + 3; i++) {
            size += stiffness->at[i][i];
        }
        const double prior = maximum(spread->variance / square(known_to), 1e-14 * size);
        for (int i = first; i < first + 3; i++) {
            stiffness->at[i][i] += prior;
            scatter->at[i][i] += square(prior * known_to) / spread->variance;
        }
    }
}

/* Where the parallax is near the noise, the noise in the gradients would pass for stiffness. */
static square6 true_compliance(square6 stiffness, const square6 *compliance,
                               const square6 *illusion, double variance, int *illusory) {
    const square6 shares = raygem_times6(compliance, illusion);
    double direction[6];
    const double largest = variance * raygem_dominant6(&shares, direction);
    *illusory = largest > ILLUSORY_STIFFNESS;
    const double taken = variance * MOST_ILLUSION / maximum(largest, MOST_ILLUSION);
    raygem_add_scaled6(&stiffness, -taken, illusion);
    return raygem_inverse6(&stiffness);
}

/* How far the stiffness is from its diagonal: rounding errors in it grow by as much. */
static double condition_of(const square6 *stiffness, const square6 *compliance) {
    double condition = 0;
    for (int i = 0; i < 6; i++) {
        condition += fabs(stiffness->at[i][i] * compliance->at[i][i]);
    }
    return condition;
}

static pose_spread spread_in(const pose_problem *p, const pose_view *view, const raygem_pose *pose,
                             const final_fit *fit) {
    fit_moments moments;
    view->passes->moments(&view->rows, pose, &fit->loss, p->trust, &moments);
    pose_spread spread = {0};
    spread.variance = variance_of(p, &moments);
    spread.baseline = moments.baselines > 0 ? moments.baselines / moments.inliers : 1;
    spread.short_baseline =
        moments.inverse_baselines > 0 ? moments.inliers / moments.inverse_baselines : 1;
    spread.reach = 10 * maximum(length_of(vec3_at(pose->translation)), 1);
    square6 stiffness = raygem_unpack6(moments.stiffness);
    square6 scatter = raygem_unpack6(moments.scatter);
    add_prior(&spread, &stiffness, &scatter);
    spread.compliance = raygem_inverse6(&stiffness);
    spread.condition = condition_of(&stiffness, &spread.compliance);

    const square6 illusion = raygem_unpack6(moments.illusion);
    const square6 yielding = p->kind->has_two_rays
                                 ? true_compliance(stiffness, &spread.compliance, &illusion,
                                                   spread.variance, &spread.is_illusory)
                                 : spread.compliance;
    spread.is_illusory &= moments.faint_inliers > ILLUSORY_INLIERS * moments.inliers;
    spread.covariance = raygem_sandwich6(&yielding, &scatter);
    for (int i = 0; i < 36; i++) {
        spread.covariance.at[i / 6][i % 6] *= spread.variance;
    }
    double to_optimum[6];
    raygem_apply6(&spread.compliance, moments.gradient, to_optimum);
    raygem_add_outer6(&spread.covariance, to_optimum);
    return spread;
}

static int has_numbers(const square6 *covariance) {
    double trace = 0;
    for (int i = 0; i < 6; i++) {
        trace += covariance->at[i][i];
    }
    return isfinite(trace);
}

pose_spread raygem_spread_of(const pose_problem *p, const raygem_pose *pose, const final_fit *fit) {
    pose_spread spread;
    if (!p->rows.central && fit->noise * p->finest_threshold_rad > FINEST_FLOAT_RAD) {
        spread = spread_in(p, &p->fast, pose, fit);
        if (spread.condition < 0.002 / FLT_EPSILON && has_numbers(&spread.covariance)) {
            return spread;
        }
    }
    spread = spread_in(p, &p->exact, pose, fit);
    if (!has_numbers(&spread.covariance)) {
        /* Only the prior is left, where a stiffness was too singular to invert. */
        spread.covariance = (square6){0};
        for (int i = 0; i < 6; i++) {
            spread.covariance.at[i][i] = i < 3 ? 1 : square(spread.reach);
        }
    }
    return spread;
}

double raygem_weakest_direction(const square6 *covariance, double baseline, double *direction) {
    const double per_unit[2] = {1, 1 / baseline};
    square6 relative;
    for (int i = 0; i < 6; i++) {
        for (int j = 0; j < 6; j++) {
            relative.at[i][j] = covariance->at[i][j] * per_unit[i / 3] * per_unit[j / 3];
        }
    }
    const double variance = raygem_dominant6(&relative, direction);
    put_vec3(direction + 3, scaled(baseline, vec3_at(direction + 3)));
    return variance;
}

void raygem_add_shift_error(pose_spread *spread, const double *shift) {
    const double error[6] = {0, 0, 0, shift[0], shift[1], shift[2]};
    raygem_add_outer6(&spread->covariance, error);
}

void raygem_add_heading_error(pose_spread *spread, const double *lever, const double *baseline) {
    const vec3 heading = normalized(vec3_at(baseline));
    const mat3 axes = identity();
    const vec3 rows[3] = {axes.x, axes.y, axes.z};
    square6 to_sideways = {0};
    for (int i = 0; i < 3; i++) {
        const vec3 by_shift = add_scaled(rows[i], -dot(rows[i], heading), heading);
        put_vec3(to_sideways.at[3 + i], cross(vec3_at(lever), by_shift));
        put_vec3(to_sideways.at[3 + i] + 3, by_shift);
    }
    const square6 sideways = raygem_sandwich6(&to_sideways, &spread->covariance);
    /* A heading is never off by much more than a radian. */
    const double squared_length =
        maximum(dot(vec3_at(baseline), vec3_at(baseline)),
                sideways.at[3][3] + sideways.at[4][4] + sideways.at[5][5]);
    raygem_add_scaled6(&spread->covariance, square(spread->reach) / squared_length, &sideways);
}

void raygem_add_curvature(pose_spread *spread) {
    double direction[6];
    const double variance =
        raygem_weakest_direction(&spread->covariance, spread->short_baseline, direction);
    put_vec3(direction + 3, scaled(LENGTH_CURVATURE * variance, vec3_at(direction + 3)));
    raygem_add_shift_error(spread, direction + 3);
    for (int i = 3; i < 6; i++) {
        spread->covariance.at[i][i] +=
            square(HEADING_CURVATURE * variance * spread->short_baseline);
    }
}
