/* The length of the motion, searched in one pass: each row fits an interval of lengths. */
#ifndef RAYGEM_SRC_POSE_SEARCH_SWEEP_H
#define RAYGEM_SRC_POSE_SEARCH_SWEEP_H

#include "shortlist.h"

/* Keeps the leader's rotation and heading, and lists the other length that most rows fit, if it
 * could compete. p->misses must be the leader's. */
void raygem_sweep_length(pose_problem *p, shortlist *found);

#endif
