/* One pose problem, made ready for the search, the refinement and the diagnosis. */
#ifndef RAYGEM_SRC_POSE_PROBLEM_H
#define RAYGEM_SRC_POSE_PROBLEM_H

#include "error.h"
#include "groups.h"

/* Six rows fit some pose whatever they hold, and one more proves too little. */
enum { FEWEST_ROWS = 8 };

/* Angles in float are good to about 1e-6, so those below this are left to double. */
#define FINEST_FLOAT_RAD 5e-5

/* A checked call, with the code that serves it. */
typedef struct pose_call {
    raygem_pose_kind kind;
    raygem_pose_options options;
    const pose_lanes *lanes;
    const raygem_pose_stages *stages;
} pose_call;

/* The rows in one precision, with the passes that read them. */
typedef struct pose_view {
    lane_precision precision;
    const pose_passes *passes;
    lane_rows rows;
} pose_view;

typedef struct pose_problem {
    const pose_call *call;
    double threshold_rad;
    random_bits random;
    row_order order;
    working_rows rows;
    row_groups groups;
    pose_view exact;
    pose_view fast; /* in float, unless the threshold is too fine for that */
    float *float_columns;
    double *misses; /* squared, under the pose that was measured last */
    double *other_misses;
} pose_problem;

/* With fewer than FEWEST_ROWS distinct rows only `order` is filled in. Close the problem whether or
 * not this fails. */
raygem_error raygem_open_problem(const pose_call *call, const double *rows, size_t row_count,
                                 pose_problem *p);
void raygem_close_problem(pose_problem *p);

static inline raygem_error poll_caller(const raygem_pose_options *options) {
    if (options->should_stop != NULL && options->should_stop(options->context)) {
        return raygem_fail(RAYGEM_ERROR_STOPPED, "options.should_stop ended the call");
    }
    return RAYGEM_OK;
}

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
