/* From the pose that the search found to the caller's result. */
#ifndef RAYGEM_SRC_POSE_FINISH_FINISH_H
#define RAYGEM_SRC_POSE_FINISH_FINISH_H

#include "pose/prepare/problem.h"

void raygem_finish(pose_problem *p, raygem_pose pose, size_t row_count, raygem_pose_result *result,
                   uint8_t *inlier_mask);

void raygem_report_no_pose(size_t row_count, raygem_pose_result *result, uint8_t *inlier_mask);

#endif
