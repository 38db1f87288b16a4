/* A step sideways before a shallow scene looks much like a turn. */
#ifndef RAYGEM_SRC_POSE_FINISH_MIMICRY_H
#define RAYGEM_SRC_POSE_FINISH_MIMICRY_H

#include "spread.h"

/* For a pose that only turns, with p->misses as its own: adds to the covariance of the rotation as
 * much as such a step could account for. */
void raygem_allow_for_mimicry(const pose_problem *p, const raygem_pose *pose, const final_fit *fit,
                              pose_spread *spread);

#endif
