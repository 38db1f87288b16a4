/* One pose problem, made ready for the search, the refinement and the diagnosis. */
#ifndef RAYGEM_SRC_POSE_PREPARE_PROBLEM_H
#define RAYGEM_SRC_POSE_PREPARE_PROBLEM_H

#include "backend/error.h"
#include "groups.h"
#include "pose/tuning.h"

/* A checked call, with the code that serves it. */
typedef struct pose_call {
    const pose_kind *kind;
    raygem_pose_options options;
    const pose_routines *routines;
    const raygem_pose_backend *backend;
} pose_call;

/* The rows in one precision, with the passes that read them. */
typedef struct pose_view {
    lane_precision precision;
    const pose_passes *passes;
    lane_columns rows;
} pose_view;

struct pose_problem {
    const pose_call *call;
    double threshold_rad;
    random_bits random;
    row_order order;
    working_columns rows;
    row_groups groups;
    pose_view exact;
    pose_view fast; /* in float, unless the threshold is too fine for that */
    float *float_columns;
    double *misses; /* squared, under the pose that was measured last */
    double *other_misses;
};

/* With fewer than FEWEST_ROWS distinct rows only `order` is filled in. Close the problem whether or
 * not this fails. */
raygem_error raygem_open_problem(const pose_call *call, const double *rows, size_t row_count,
                                 pose_problem *p);
void raygem_close_problem(pose_problem *p);

static inline void measure_misses(const pose_view *view, const raygem_pose *pose, double *misses) {
    view->passes->squared_misses(&view->rows, pose, misses);
}

static inline pose_score score_pose(const pose_view *view, const raygem_pose *pose,
                                    double threshold_rad) {
    return view->passes->screen(&view->rows, pose, threshold_rad, 0);
}

static inline size_t count_within(const double *squared_misses, size_t count, double angle_rad) {
    size_t within = 0;
    for (size_t i = 0; i < count; i++) {
        within += squared_misses[i] < angle_rad * angle_rad;
    }
    return within;
}

#endif
