/* What the data can and cannot tell. Poses are in the working frames. */
#ifndef RAYGEM_SRC_POSE_FINISH_DIAGNOSE_H
#define RAYGEM_SRC_POSE_FINISH_DIAGNOSE_H

#include "pose/prepare/problem.h"

/* The status of a refined pose. Where a simpler pose explains the rows as well, that replaces it.
 * With a status that has a pose, it leaves p->misses and the caller's `covariance` filled. */
raygem_pose_status raygem_diagnose(pose_problem *p, raygem_pose *pose, double *covariance);

#endif
