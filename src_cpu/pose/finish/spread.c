#include "spread.h"

#include "pose/prepare/row_access.h"

/* Where the rows leave few degrees of freedom, the fit's prior noise makes up the rest. */
static double variance_of(const pose_problem *p, const candidate *c, const fit_moments *moments) {
    const double freedom = maximum(moments->inliers * p->kind->miss_dimensions - POSE_FREEDOMS, 0);
    const double lacking = maximum(TELLING_FREEDOMS - freedom, 0);
    const double squares = moments->squared_misses + lacking * square(c->noise * p->threshold_rad);
    return maximum(doubt_of(freedom) * squares / (freedom + lacking),
                   square(LEAST_NOISE * p->threshold_rad));
}

/* Directions that no row sees are known to a radian, or to the reach. */
static void add_prior(const pose_spread *spread, square6 *information, square6 *scatter) {
    for (int first = 0; first < 6; first += 3) {
        const double known_to = first == 0 ? 1 : spread->reach;
        double size = 0;
        for (int i = first; i < first + 3; i++) {
            size += information->at[i][i];
        }
        const double prior = maximum(spread->variance / square(known_to), 1e-14 * size);
        for (int i = first; i < first + 3; i++) {
            information->at[i][i] += prior;
            scatter->at[i][i] += square(prior * known_to) / spread->variance;
        }
    }
}

/* Where the parallax is near the noise, the noise in the gradients would pass for information. Also
 * gives the largest share that it has of any direction's. */
static square6 inverse_of_true(square6 information, const square6 *inverse, const square6 *illusion,
                               double variance, double *noise_share) {
    const square6 shares = raygem_times6(inverse, illusion);
    double direction[6];
    const double largest = variance * raygem_dominant6(&shares, direction);
    *noise_share = minimum(largest, MOST_ILLUSION);
    const double taken = variance * MOST_ILLUSION / maximum(largest, MOST_ILLUSION);
    raygem_add_scaled6(&information, -taken, illusion);
    return raygem_inverse6(&information);
}

/* How far the information is from its diagonal: rounding errors in it grow by as much. */
static double condition_of(const square6 *information, const square6 *inverse) {
    double condition = 0;
    for (int i = 0; i < 6; i++) {
        condition += fabs(information->at[i][i] * inverse->at[i][i]);
    }
    return condition;
}

static pose_spread spread_in(const pose_problem *p, const pose_view *view, const candidate *c) {
    fit_moments moments;
    view->passes->moments(&view->rows, &c->at.pose, &c->loss, c->trust, &moments);
    pose_spread spread = {0};
    spread.variance = variance_of(p, c, &moments);
    spread.baseline = moments.baselines > 0 ? moments.baselines / moments.inliers : 1;
    spread.short_baseline =
        moments.inverse_baselines > 0 ? moments.inliers / moments.inverse_baselines : 1;
    spread.reach = UNKNOWN_LENGTH * maximum(length_of(vec3_at(c->at.pose.translation)), 1);
    square6 information = raygem_unpack6(moments.information);
    square6 scatter = raygem_unpack6(moments.scatter);
    add_prior(&spread, &information, &scatter);
    spread.inverse = raygem_inverse6(&information);
    spread.condition = condition_of(&information, &spread.inverse);

    const square6 illusion = raygem_unpack6(moments.illusion);
    double noise_share = 0;
    const square6 yielding = p->kind->has_two_rays
                                 ? inverse_of_true(information, &spread.inverse, &illusion,
                                                   spread.variance, &noise_share)
                                 : spread.inverse;
    spread.is_illusory = noise_share > ILLUSORY_INFORMATION &&
                         moments.faint_inliers > ILLUSORY_INLIERS * moments.inliers;
    spread.covariance = raygem_sandwich6(&yielding, &scatter);
    /* Over few inliers that noise does not average out. It makes the cost rough, so that errors
     * have heavier tails than a Gaussian's. */
    const double variance =
        spread.variance * (1 + ROUGH_COST * noise_share / sqrt(maximum(moments.inliers, 1)));
    for (int i = 0; i < 36; i++) {
        spread.covariance.at[i / 6][i % 6] *= variance;
    }
    double to_optimum[6];
    raygem_apply6(&spread.inverse, moments.gradient, to_optimum);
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

/* A step sideways before a shallow scene passes for a turn, but for a flow that is smaller by the
 * square of the view's angle. The turn is uncertain by as much of that as the noise could hide. */
static void allow_for_mimicry(const pose_problem *p, const candidate *turn, pose_spread *spread) {
    size_t rows[PROBED_INLIERS];
    const size_t count = first_rows_within(p, turn->at.misses, 1, PROBED_INLIERS, rows);
    vec3 mean = vec3_of(0, 0, 0);
    for (size_t i = 0; i < count; i++) {
        mean = add_scaled(mean, 1 / (double)count, row_at(p, rows[i]).direction2);
    }
    const double seen =
        square(1 - dot(mean, mean)) * weight_within(p, turn->evidence, turn->at.misses, 1);
    for (int i = 0; i < 3; i++) {
        spread->covariance.at[i][i] += minimum(square(MIMICKED_TURN) * spread->variance / seen, 1);
    }
}

pose_spread raygem_spread_of(const pose_problem *p, const candidate *c) {
    pose_spread spread;
    if (!p->rows.central && c->model != PURE_TURN &&
        c->noise * p->finest_threshold_rad > FINEST_FLOAT_RAD) {
        spread = spread_in(p, &p->fast, c);
        if (spread.condition < WORST_FLOAT_ERROR / FLT_EPSILON && has_numbers(&spread.covariance)) {
            return spread;
        }
    }
    spread = spread_in(p, &p->exact, c);
    if (c->model == PURE_TURN) {
        allow_for_mimicry(p, c, &spread);
    }
    if (!has_numbers(&spread.covariance)) {
        /* Only the prior is left, where the information was too singular to invert. */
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

void raygem_add_error(pose_spread *spread, double share, const double *error) {
    square6 outer = {0};
    raygem_add_outer6(&outer, error);
    raygem_add_scaled6(&spread->covariance, square(share), &outer);
}

void raygem_add_shift_error(pose_spread *spread, const double *shift) {
    const double error[6] = {0, 0, 0, shift[0], shift[1], shift[2]};
    raygem_add_outer6(&spread->covariance, error);
}

void raygem_add_heading_error(pose_spread *spread, const crossing *pair) {
    if (!(pair->baseline_squared > DBL_MIN)) {
        return;
    }
    const vec3 heading = normalized(pair->baseline);
    const mat3 axes = identity();
    const vec3 rows[3] = {axes.x, axes.y, axes.z};
    square6 to_sideways = {0};
    for (int i = 0; i < 3; i++) {
        const vec3 by_shift = part_across(rows[i], heading);
        put_vec3(to_sideways.at[3 + i], cross(pair->lever, by_shift));
        put_vec3(to_sideways.at[3 + i] + 3, by_shift);
    }
    const square6 sideways = raygem_sandwich6(&to_sideways, &spread->covariance);
    /* A heading is never off by much more than a radian. */
    const double squared_length =
        maximum(pair->baseline_squared, sideways.at[3][3] + sideways.at[4][4] + sideways.at[5][5]);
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
