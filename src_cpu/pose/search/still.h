/* Standing still is a rival of every relative pose. Rows that do not move, such as a bonnet or a
 * watermark, fit any t as if they were distant. */
#ifndef RAYGEM_SRC_POSE_SEARCH_STILL_H
#define RAYGEM_SRC_POSE_SEARCH_STILL_H

#include "shortlist.h"

raygem_pose raygem_still_pose(const pose_problem *p);

/* Fills p->still_evidence and, unless that is zero, p->still_misses. Tells whether they are most
 * of the `inliers` in p->misses. */
int raygem_find_still_rows(pose_problem *p, double inliers);

/* The fewest inliers that make a motion worth finding, beside so many still and moving rows. */
double raygem_least_notable_motion(double still, double moving);

/* Puts first the pose that the moving rows favour. If that leaves many still rows unexplained they
 * are an overlay: all still rows then lose their weight, and the poses are optimised again. */
void raygem_set_overlay_aside(pose_problem *p, shortlist *found);

#endif
