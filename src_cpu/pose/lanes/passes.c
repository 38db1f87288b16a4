/* Passes over all rows for one pose, a row a lane. */
#include "common.h"

typedef double doubles __attribute__((vector_size(LANE_COUNT * sizeof(double))));

RAYGEM_INLINE lane doubles_at(const double *from) {
    doubles values;
    memcpy(&values, from, sizeof values);
    return __builtin_convertvector(values, lane);
}

RAYGEM_INLINE void put_doubles(double *to, lane a) {
    const doubles values = __builtin_convertvector(a, doubles);
    memcpy(to, &values, sizeof values);
}

RAYGEM_INLINE double total(lane a) {
    real sum = 0;
    for (int k = 0; k < LANE_COUNT; k++) {
        sum += a[k];
    }
    return (double)sum;
}

RAYGEM_INLINE size_t count_of(mask m) { return (size_t)__builtin_popcount(lanes_set(m)); }
RAYGEM_INLINE lane only_where(mask m, lane a) { return pick(m, a, splat(0)); }

/* Rows are in random order, so the inliers among the first ones are binomial. */
RAYGEM_INLINE int falls_short(size_t inliers, size_t seen, float share) {
    const float deviations = 2.3F;
    const float expected = share * (float)seen;
    const float shortfall = expected - (float)inliers;
    return shortfall > 0 &&
           shortfall * shortfall > deviations * deviations * expected * (1 - share);
}

static pose_score screen(const lane_columns *rows, const raygem_pose *pose, double threshold_rad,
                         double share) {
    const motion m = splat_pose(pose);
    const lane limit = square(splat((real)threshold_rad));
    size_t inliers = 0;
    lane gain = splat(0);
    for (size_t block = 0; block < rows->count; block += WIDEST_LANE_COUNT) {
        if (falls_short(inliers, block, (float)share)) {
            return (pose_score){0, 0};
        }
        for (size_t i = block; i < block + WIDEST_LANE_COUNT; i += LANE_COUNT) {
            const lane miss = squared_miss(rows->kind, m, rows_from(table_of(rows), i));
            const mask fits = less(miss, limit);
            inliers += count_of(fits);
            gain += only_where(fits, limit - miss);
        }
    }
    return (pose_score){inliers, total(gain) / (threshold_rad * threshold_rad)};
}

static void squared_misses(const lane_columns *rows, const raygem_pose *pose, double *misses) {
    const motion m = splat_pose(pose);
    for (size_t i = 0; i < rows->count; i += LANE_COUNT) {
        const lane miss = squared_miss(rows->kind, m, rows_from(table_of(rows), i));
        put_doubles(misses + i, minimum(miss, splat(RAYGEM_LARGEST)));
    }
}

static void model(const lane_columns *rows, const raygem_pose *pose, robust_loss loss,
                  pose_model *out) {
    const raygem_pose_kind kind = rows->kind;
    const motion m = splat_pose(pose);
    const lane limit = square(splat((real)loss.cut_rad));
    const lane per_scale = splat((real)(1 / (loss.scale_rad * loss.scale_rad)));
    normal_equations sum = no_equations();
    lane cost = splat(0);
    lane inliers = splat(0);
    for (size_t i = 0; i < rows->count; i += LANE_COUNT) {
        const crossing c = crossing_of(kind, m, rows_from(table_of(rows), i));
        const linearised row = linearise(kind, c);
        const mask in_front = meets_in_front(kind, c);
        const lane miss = pick(in_front, square(row.angle), miss_behind(kind, c));
        const mask fits = less(miss, limit);
        const lane trust = only_where(fits, loss.trust ? doubles_at(loss.trust + i) : splat(1));
        const lane damped = 1 / (1 + minimum(miss, limit) * per_scale);
        const lane weight = trust * square(damped);
        /* The true curvature turns negative in the tails, where a floor keeps the steps safe. */
        const lane curvature = weight * maximum(4 * damped - 3, splat(0.25F));
        cost += trust * damped * minimum(miss, limit);
        inliers += trust;
        add_equation(&sum, row, only_where(in_front, weight), only_where(in_front, curvature));
        if (any_lane(fits & invert(in_front))) {
            add_parallel_rays(&sum, c, pick(in_front, splat(0), weight));
        }
    }
    out->inlier_cost = total(cost);
    out->inliers = total(inliers);
    for (int j = 0; j < 21; j++) {
        out->hessian[j] = total(sum.hessian[j]);
    }
    for (int j = 0; j < 6; j++) {
        out->gradient[j] = total(sum.gradient[j]);
    }
}

static void put_trust(const lane_columns *rows, const raygem_pose *pose,
                      const double *hessian_factors, double usual, double *trust) {
    const motion m = splat_pose(pose);
    lane factors[21];
    for (int j = 0; j < 21; j++) {
        factors[j] = splat((real)hessian_factors[j]);
    }
    for (size_t i = 0; i < rows->count; i += LANE_COUNT) {
        const crossing c = crossing_of(rows->kind, m, rows_from(table_of(rows), i));
        linearised row = linearise(rows->kind, c);
        const lane excess = inverse_form(factors, row.gradient, 6) * (real)(1 / usual);
        put_doubles(trust + i, 1 / clamp(excess, splat(1), splat(20)));
    }
}

static pose_evidence evidence(const lane_columns *rows, const raygem_pose *pose,
                              double threshold_rad, const double *direction, double cap) {
    const motion m = splat_pose(pose);
    const lane limit = square(splat((real)threshold_rad));
    const vec3 turn = splat_vec3(direction);
    const vec3 shift = splat_vec3(direction + 3);
    lane information = splat(0);
    lane baselines = splat(0);
    size_t count = 0;
    for (size_t i = 0; i < rows->count; i += LANE_COUNT) {
        const crossing c = crossing_of(rows->kind, m, rows_from(table_of(rows), i));
        const linearised row = linearise(rows->kind, c);
        const mask fits = meets_in_front(rows->kind, c) & less(square(row.angle), limit);
        const lane slope = dot(vec3_at(row.gradient), turn) + dot(vec3_at(row.gradient + 3), shift);
        information += only_where(fits, minimum(square(slope), splat((real)cap)));
        baselines += only_where(fits, square_root(c.baseline_squared));
        count += count_of(fits);
    }
    return (pose_evidence){total(information), count ? total(baselines) / (double)count : 0};
}

const pose_passes RAYGEM_ISA_SYMBOL(pose_passes) = {screen, squared_misses, model, put_trust,
                                                    evidence};
