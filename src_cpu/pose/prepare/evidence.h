/* Rows that share a keypoint, or nearly coincide, are one piece of evidence: a pose that puts its
 * epipole on a keypoint fits all of that keypoint's matches. */
#ifndef RAYGEM_SRC_POSE_PREPARE_EVIDENCE_H
#define RAYGEM_SRC_POSE_PREPARE_EVIDENCE_H

#include "problem.h"

/* Gives each row its share of such a piece, in p->evidence. */
void raygem_weigh_evidence(const pose_problem *p, const row_keys *keys);

/* The test that the weights approximate on a grid, made exactly. */
int raygem_rows_coincide(const pose_problem *p, size_t a, size_t b);

#endif
