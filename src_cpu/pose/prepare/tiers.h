/* Nested sets of ever fewer and better rows, by the caller's qualities. */
#ifndef RAYGEM_SRC_POSE_PREPARE_TIERS_H
#define RAYGEM_SRC_POSE_PREPARE_TIERS_H

#include "problem.h"

/* Fills p->tiers and p->tier_count. Tier 0 is all rows. */
raygem_error raygem_rank_rows(pose_problem *p, const double *qualities);

#endif
