/* From afar, a flat target looks the same when it tilts the other way. */
#ifndef RAYGEM_SRC_POSE_KINDS_FLIPPED_TARGET_H
#define RAYGEM_SRC_POSE_KINDS_FLIPPED_TARGET_H

#include "pose/prepare/problem.h"

/* Whether the world lines or points of the inliers in p->misses are flat, and `twin` nearly fits.
 */
int raygem_find_flipped_target(const pose_problem *p, const raygem_pose *pose, raygem_pose *twin);

#endif
