/* From a verdict in the working frames to the caller's result. */
#ifndef RAYGEM_SRC_POSE_FINISH_REPORT_H
#define RAYGEM_SRC_POSE_FINISH_REPORT_H

#include "diagnose.h"

/* Fills all of the result but `iterations` and `invalid_row`. `inlier_mask` may be NULL. */
void raygem_report(const pose_problem *p, const verdict *v, size_t row_count,
                   raygem_pose_result *result, uint8_t *inlier_mask);

/* The other pose lies behind the flag in `reserved`, as a quaternion and a translation. */
raygem_pose raygem_unpack_other_pose(const raygem_pose_result *result);

#endif
