/* Most inliers may vouch for only a part of a pose, and the few rows that could fix the rest are
 * then seldom drawn together. These hunts draw from those rows on purpose. */
#ifndef RAYGEM_SRC_POSE_SEARCH_COMPLETION_H
#define RAYGEM_SRC_POSE_SEARCH_COMPLETION_H

#include "search.h"

/* Distant points fix the rotation. Given that, any three rows with parallax give t. */
void raygem_complete_from_parallax(search *s, const raygem_pose *pose);

/* Parallel lines or collinear points fix all but a freedom or two. One more row fixes those. */
void raygem_complete_from_strays(search *s, const raygem_pose *pose);

#endif
