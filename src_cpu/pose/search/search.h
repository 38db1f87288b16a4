#ifndef RAYGEM_SRC_POSE_SEARCH_SEARCH_H
#define RAYGEM_SRC_POSE_SEARCH_SEARCH_H

#include "shortlist.h"

typedef struct search_outcome {
    raygem_pose pose; /* in the working frames */
    pose_score score; /* no inliers if nothing was found */
    size_t iterations;
} search_outcome;

/* Locally optimised RANSAC. Start from {.problem = p}. */
typedef struct search {
    pose_problem *problem;
    search_outcome best;
    shortlist raw;
    size_t drawn[SOURCE_COUNT];
    double chances[SOURCE_COUNT];
    raygem_pose_columns backend_columns;
    void *session;
    size_t *linear_samples; /* NULL until the session is open */
} search;

raygem_error raygem_advance_search(search *s);
int raygem_search_is_over(const search *s);

/* Settles s->best. Returns `outcome`, or its own failure if that was RAYGEM_OK. */
raygem_error raygem_end_search(search *s, raygem_error outcome);

#endif
