/* World lines that are all parallel, or all pass through one point, form a pencil. Like world
 * points on one line, they leave the pose free. */
#ifndef RAYGEM_SRC_POSE_KINDS_PENCIL_H
#define RAYGEM_SRC_POSE_KINDS_PENCIL_H

#include "pose/prepare/problem.h"

int raygem_all_lines_form_pencil(const pose_problem *p);
int raygem_all_points_are_collinear(const pose_problem *p);

/* The same for the inliers in p->misses, apart from a segment or so. */
int raygem_inlier_lines_form_pencil(const pose_problem *p);

#endif
