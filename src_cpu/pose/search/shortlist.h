/* The best few poses, no two of them alike. */
#ifndef RAYGEM_SRC_POSE_SEARCH_SHORTLIST_H
#define RAYGEM_SRC_POSE_SEARCH_SHORTLIST_H

#include "pose/prepare/problem.h"

/* Only the first few raw hypotheses are worth optimising. */
enum { SHORTLIST_SIZE = 6, RAW_PLACES = 4 };

typedef struct contender {
    raygem_pose pose;
    double gain; /* 0 in an empty entry */
    int optimised;
} contender;

/* Best first. Start from zeros. */
struct shortlist {
    contender entries[SHORTLIST_SIZE];
};

int raygem_are_alike(const pose_problem *p, const raygem_pose *a, const raygem_pose *b);

/* A newcomer competes with an entry that is like it, or else with the last one. */
void raygem_list_pose(const pose_problem *p, const raygem_pose *pose, double gain, shortlist *list);

/* Optimises a pose, and lists it. Returns where it ended. */
raygem_pose raygem_optimise_and_list(const pose_problem *p, raygem_pose pose, shortlist *list);

#endif
