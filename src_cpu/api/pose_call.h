/* The checks that all pose entry points share. */
#ifndef RAYGEM_SRC_API_POSE_CALL_H
#define RAYGEM_SRC_API_POSE_CALL_H

#include "pose/prepare/problem.h"

/* Checks the options, all but the threshold, and finds the back end. */
raygem_error raygem_begin_pose_call(raygem_pose_kind kind, const raygem_pose_options *options,
                                    pose_call *call);

raygem_error raygem_check_threshold(const pose_call *call);

/* The thresholds and qualities, if any, of rows `first` up to `end`. */
raygem_error raygem_check_row_options(const pose_call *call, size_t first, size_t end);

/* What is wrong with the rows of one problem, or NULL. */
const char *raygem_fault_in_rows(const double *rows, size_t row_count);

static inline raygem_error bad_argument(const char *fault) {
    raygem_fail(RAYGEM_ERROR_ARGUMENT, "%s", fault);
    return RAYGEM_ERROR_ARGUMENT;
}

#endif
