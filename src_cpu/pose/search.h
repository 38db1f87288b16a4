#ifndef RAYGEM_SRC_POSE_SEARCH_H
#define RAYGEM_SRC_POSE_SEARCH_H

#include "problem.h"

typedef struct search_outcome {
    raygem_pose pose; /* in the working frames */
    pose_score score; /* no inliers if nothing was found */
    size_t iterations;
} search_outcome;

/* Locally optimised RANSAC. */
raygem_error raygem_search_pose(pose_problem *p, search_outcome *outcome);

#endif
