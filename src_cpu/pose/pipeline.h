#ifndef RAYGEM_SRC_POSE_PIPELINE_H
#define RAYGEM_SRC_POSE_PIPELINE_H

#include "pose/prepare/problem.h"

/* One problem from rows to result, on this thread. With a `start` there is no search. */
raygem_error raygem_run_pipeline(const pose_call *call, const double *rows, size_t row_count,
                                 const raygem_pose *start, raygem_pose_result *result,
                                 uint8_t *inlier_mask);

#endif
