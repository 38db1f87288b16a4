#include "uncertainty.h"

#include "pose/scalar.h"

static vec3 weakest_direction(const pose_spread *spread) {
    mat3 power = mat3_of(vec3_at(&spread->per_variance[3][3]), vec3_at(&spread->per_variance[4][3]),
                         vec3_at(&spread->per_variance[5][3]));
    for (int i = 0; i < 5; i++) {
        power = scaled_mat3(1 / trace(power), power);
        power = times(power, power);
    }
    return normalized(longest_row(power));
}

pose_spread raygem_spread_of(const pose_problem *p, const raygem_pose *pose) {
    pose_model model;
    const robust_loss plain = {INFINITY, p->threshold_rad, NULL};
    p->exact.passes->model(&p->exact.rows, pose, plain, &model);

    pose_spread spread;
    spread.variance = model.inlier_cost / maximum(model.inliers - SAMPLE_SIZE, 1);
    spread.reach = 10 * maximum(length_of(vec3_at(pose->translation)), 1);
    /* Keeps the directions that no row sees finite. */
    for (int i = 3; i < 6; i++) {
        model.hessian[packed(i, i)] += square(p->threshold_rad / (100 * spread.reach));
    }
    factor_damped(model.hessian, 1e-14);
    for (int i = 0; i < 6; i++) {
        for (int j = 0; j < 6; j++) {
            spread.per_variance[i][j] = i == j;
        }
        solve_packed(model.hessian, spread.per_variance[i], 6);
    }
    put_vec3(spread.weakest, weakest_direction(&spread));
    return spread;
}

static pose_evidence evidence_along(const pose_problem *p, const pose_view *view,
                                    const raygem_pose *pose, const double *direction, double cap) {
    return view->passes->evidence(&view->rows, pose, p->threshold_rad, direction, cap);
}

int raygem_fixes_translation(const pose_problem *p, const raygem_pose *pose,
                             const pose_spread *spread, size_t witnesses) {
    /* The likeliest change of the whole pose that moves t by one along its weakest direction. */
    const vec3 weakest = vec3_at(spread->weakest);
    double direction[6];
    for (int i = 0; i < 6; i++) {
        direction[i] = dot(vec3_at(&spread->per_variance[i][3]), weakest);
    }
    const double variance = dot(vec3_at(direction + 3), weakest);
    for (int i = 0; i < 6; i++) {
        direction[i] /= variance;
    }
    const double noise = clamp(sqrt(spread->variance), LEAST_NOISE * p->threshold_rad,
                               MOST_NOISE * p->threshold_rad);
    const pose_view *view = noise > FINEST_FLOAT_RAD ? &p->fast : &p->exact;
    const double baseline = evidence_along(p, view, pose, direction, 0).baseline;
    const double needed = square(noise / (LOOSEST_FIX * baseline));
    const double cap = needed / ((double)witnesses - 0.5);
    /* Along that change all rows seem to resist, even if only one does. Not so along this one. */
    double slide[6] = {0};
    put_vec3(slide + 3, weakest);
    if (p->rows.kind->put_unseen_shift != NULL) {
        p->rows.kind->put_unseen_shift(p, pose, slide + 3);
    }
    return 1 / variance > needed &&
           evidence_along(p, view, pose, direction, cap).information > needed &&
           evidence_along(p, view, pose, slide, cap).information > needed;
}

void raygem_put_covariance(const pose_problem *p, const raygem_pose *pose,
                           const pose_spread *spread, int length_is_known, double *covariance) {
    /* The caller's t is unit t + c2 - R c1, so a turn moves it too. */
    const pose_frames *frames = &p->rows.frames;
    const vec3 arm = apply(mat3_at(pose->rotation), vec3_at(frames->centres[0]));
    const double unit = frames->unit;
    const double to_caller[6][6] = {{1, 0, 0, 0, 0, 0},
                                    {0, 1, 0, 0, 0, 0},
                                    {0, 0, 1, 0, 0, 0},
                                    {0, -arm.z, arm.y, unit, 0, 0},
                                    {arm.z, 0, -arm.x, 0, unit, 0},
                                    {-arm.y, arm.x, 0, 0, 0, unit}};
    double half[6][6] = {{0}};
    for (int i = 0; i < 6; i++) {
        for (int j = 0; j < 6; j++) {
            for (int k = 0; k < 6; k++) {
                half[i][j] += to_caller[i][k] * spread->variance * spread->per_variance[k][j];
            }
        }
    }
    double unknown[6] = {0};
    if (!length_is_known) {
        put_vec3(unknown + 3, scaled(unit * spread->reach, vec3_at(spread->weakest)));
    }
    for (int i = 0; i < 6; i++) {
        for (int j = 0; j <= i; j++) {
            double sum = unknown[i] * unknown[j];
            for (int k = 0; k < 6; k++) {
                sum += half[i][k] * to_caller[j][k];
            }
            covariance[6 * i + j] = covariance[6 * j + i] = sum;
        }
    }
}
