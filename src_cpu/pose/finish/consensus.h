/* Whether inliers are more than chance would give. */
#ifndef RAYGEM_SRC_POSE_FINISH_CONSENSUS_H
#define RAYGEM_SRC_POSE_FINISH_CONSENSUS_H

#include "pose/prepare/problem.h"

/* Whether `inliers` of `count` pieces of evidence, each fitting by `chance`, are too many for a
 * model that can fit any `freedom` of them. */
int raygem_beats_chance(double inliers, double count, double freedom, double chance);

/* How many rows it takes to fix one freedom, where so many `outliers` could have done it. */
size_t raygem_fewest_witnesses(size_t outliers, double chance);

/* Judges p->misses, with each row counting as in `weights`. */
int raygem_has_consensus(pose_problem *p, const float *weights, const raygem_pose *pose,
                         double chance);

#endif
