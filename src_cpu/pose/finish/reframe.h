/* Wrong matches from all over a map can put the working centre far from the place that is seen.
 * Turns and shifts are then too alike to tell apart. */
#ifndef RAYGEM_SRC_POSE_FINISH_REFRAME_H
#define RAYGEM_SRC_POSE_FINISH_REFRAME_H

#include "pose/search/shortlist.h"

/* If so, centres frame 1 on the leader's inliers, and moves the poses along. */
void raygem_centre_on_inliers(pose_problem *p, shortlist *found);

#endif
