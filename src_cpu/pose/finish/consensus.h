/* Whether inliers are more than chance would give. */
#ifndef RAYGEM_SRC_POSE_FINISH_CONSENSUS_H
#define RAYGEM_SRC_POSE_FINISH_CONSENSUS_H

#include "pose/prepare/problem.h"

/* Whether `inliers` of `count` rows, each fitting by `chance`, are too many for a model that can
 * fit any `freedom` rows. */
int raygem_beats_chance(size_t inliers, size_t count, size_t freedom, double chance);

/* Wrong matches can settle a direction that the true ones leave free. This many rows cannot. */
size_t raygem_fewest_witnesses(const pose_problem *p, double chance);

/* Judges p->misses. */
int raygem_has_consensus(pose_problem *p, const raygem_pose *pose, double chance);

#endif
