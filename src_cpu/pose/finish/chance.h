/* How often a wrong match fits a pose, measured on the problem's own rows. */
#ifndef RAYGEM_SRC_POSE_FINISH_CHANCE_H
#define RAYGEM_SRC_POSE_FINISH_CHANCE_H

#include "pose/prepare/problem.h"

/* The chance that a wrong row is an inlier of the pose behind p->misses. */
double raygem_chance_of_fitting(pose_problem *p, const raygem_pose *pose);

/* The chance that a wrong line, passing one end of a segment, passes the other within `angle_rad`.
 * It is high for short segments, and in buildings, where many lines are parallel. */
double raygem_chance_of_aligning(pose_problem *p, const raygem_pose *pose, double angle_rad);

#endif
