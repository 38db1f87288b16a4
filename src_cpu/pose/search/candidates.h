/* What the hunts found, made into the poses that the diagnosis chooses from. */
#ifndef RAYGEM_SRC_POSE_SEARCH_CANDIDATES_H
#define RAYGEM_SRC_POSE_SEARCH_CANDIDATES_H

#include "shortlist.h"

/* Adds the poses that the leader's own inliers allow: at another length, and its twin.
 * Leaves p->misses as those of the pose that leads then. */
void raygem_add_lookalikes(pose_problem *p, shortlist *found);

#endif
