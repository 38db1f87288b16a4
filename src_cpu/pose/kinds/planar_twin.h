/* The second pose that a plane of points allows. */
#ifndef RAYGEM_SRC_POSE_KINDS_PLANAR_TWIN_H
#define RAYGEM_SRC_POSE_KINDS_PLANAR_TWIN_H

#include "pose/prepare/problem.h"

/* Whether the main camera pair's inliers lie on a plane; if so `twin` fits them as well as `pose`.
 * p->misses must be those of `pose`. */
int raygem_find_planar_twin(const pose_problem *p, const raygem_pose *pose, raygem_pose *twin);

#endif
