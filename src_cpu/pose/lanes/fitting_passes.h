/* The passes that a fit needs. */
#ifndef RAYGEM_SRC_POSE_LANES_FITTING_PASSES_H
#define RAYGEM_SRC_POSE_LANES_FITTING_PASSES_H

#include "weighing.h"

RAYGEM_INLINE void put_model(raygem_pose_kind kind, const lane_columns *rows,
                             const raygem_pose *pose, const robust_loss *loss, pose_model *out) {
    const motion m = splat_pose(pose);
    const lane_loss curve = lane_loss_of(loss);
    equation_queue queue;
    start_queue(&queue);
    lane cost = splat(0);
    lane inliers = splat(0);
    for (size_t i = 0; i < rows->count; i += LANE_COUNT) {
        const weighed_rows w = weigh(kind, rows, m, curve, loss->weights, i);
        const lane weight = w.weight * square(w.damped);
        cost += w.weight * w.damped * w.fit.miss;
        inliers += w.weight;
        /* The true curvature turns negative in the tails, where a floor keeps the steps safe. */
        const lane bend = (real)4 / (real)equation_count(kind) * (w.damped - 1);
        add_rows(kind, &queue, &w, weight, weight * maximum(1 + bend, splat(0.25F)));
    }
    out->inlier_cost = total(cost);
    out->inliers = total(inliers);
    put_sums(&queue, out->hessian, out->gradient);
}

RAYGEM_INLINE void put_leverages(raygem_pose_kind kind, const lane_columns *rows,
                                 const raygem_pose *pose, const double *hessian_factors,
                                 float *leverages) {
    const motion m = splat_pose(pose);
    lane factors[21];
    for (int j = 0; j < 21; j++) {
        factors[j] = splat((real)hessian_factors[j]);
    }
    for (size_t i = 0; i < rows->count; i += LANE_COUNT) {
        row_fit fit = row_fit_of(kind, m, rows_from(table_of(rows), i));
        lane leverage = splat(0);
        RAYGEM_UNROLL
        for (int k = 0; k < equation_count(kind); k++) {
            leverage += inverse_form(factors, fit.equations[k].gradient, 6);
        }
        put_floats(leverages + i,
                   only_where(are_apart(kind, fit.c), sharpness_at(rows, i) * leverage));
    }
}

RAYGEM_INLINE void put_steepness(raygem_pose_kind kind, const lane_columns *rows,
                                 const raygem_pose *pose, float *steepness) {
    const motion m = splat_pose(pose);
    for (size_t i = 0; i < rows->count; i += LANE_COUNT) {
        const crossing c = crossing_of(kind, m, rows_from(table_of(rows), i));
        const lane steep = minimum(sharpness_at(rows, i) * steepness_of(kind, c), splat(FLT_MAX));
        put_floats(steepness + i, pick(meets_in_front(kind, c), steep, -steep));
    }
}

#endif
