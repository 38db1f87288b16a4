/* Rows under a robust loss, for the passes that sum over the derivatives of their misses. */
#ifndef RAYGEM_SRC_POSE_LANES_WEIGHING_H
#define RAYGEM_SRC_POSE_LANES_WEIGHING_H

#include "equation_queue.h"

typedef struct lane_loss {
    lane limit, per_scale;
    ray_meeting meeting;
} lane_loss;

/* A vector of rows under a loss. Rows beyond the cut have no weight. */
typedef struct weighed_rows {
    row_fit fit;
    mask meets; /* elsewhere the equations do not hold, and the miss is miss_behind()'s */
    lane sharpness;
    lane weight; /* the row's own */
    lane damped; /* its square is the loss's weight */
} weighed_rows;

RAYGEM_INLINE lane_loss lane_loss_of(const robust_loss *loss) {
    return (lane_loss){splat_square(loss->cut_rad), splat_square(1 / loss->scale_rad),
                       loss->meeting};
}

RAYGEM_INLINE weighed_rows weigh(raygem_pose_kind kind, const lane_columns *rows, motion m,
                                 lane_loss loss, const float *weights, size_t i) {
    weighed_rows w;
    w.sharpness = sharpness_at(rows, i);
    w.fit = row_fit_of(kind, m, rows_from(table_of(rows), i));
    if (kind != RAYGEM_RELATIVE_POSE || loss.meeting == IN_FRONT) {
        w.meets = meets_in_front(kind, w.fit.c);
    } else {
        w.meets = loss.meeting == AT_INFINITY ? invert(every_lane()) : are_apart(kind, w.fit.c);
    }
    w.fit.miss = w.sharpness * pick(w.meets, w.fit.miss, miss_behind(kind, w.fit.c));
    w.weight = only_where(less(w.fit.miss, loss.limit), floats_at(weights + i));
    w.fit.miss = minimum(w.fit.miss, loss.limit);
    w.damped = 1 / (1 + w.fit.miss * loss.per_scale);
    return w;
}

RAYGEM_INLINE void add_rows(raygem_pose_kind kind, equation_queue *queue, const weighed_rows *w,
                            lane weight, lane curvature) {
    const lane ahead = only_where(w->meets, w->sharpness);
    RAYGEM_UNROLL
    for (int k = 0; k < equation_count(kind); k++) {
        queue_equation(queue, w->fit.equations[k], ahead * weight, ahead * curvature);
    }
    const lane behind = (w->sharpness - ahead) * weight;
    if (kind == RAYGEM_RELATIVE_POSE && any_lane(greater(behind, splat(0)))) {
        add_parallel_rays(&queue->sum, w->fit.c, behind);
    }
}

/* The squared slope of a miss in t, near enough for a row that fits. */
RAYGEM_INLINE lane steepness_of(raygem_pose_kind kind, crossing c) {
    const lane rise = kind == RAYGEM_POINT_POSE ? splat(1) : dot(c.normal, c.normal);
    return only_where(are_apart(kind, c), rise / c.slope);
}

#endif
