/* The best few hypotheses, as the solvers made them. */
#ifndef RAYGEM_SRC_POSE_SEARCH_SHORTLIST_H
#define RAYGEM_SRC_POSE_SEARCH_SHORTLIST_H

#include "pose/prepare/problem.h"

enum { SHORTLIST_SIZE = 4 };

typedef struct contender {
    raygem_pose pose;
    double gain;
    int taken;
} contender;

/* Best first. Start from zeros. */
typedef struct shortlist {
    contender entries[SHORTLIST_SIZE];
} shortlist;

/* Scores the poses, most of them on their first few rows only, and enters those that qualify. */
void raygem_screen_poses(const pose_problem *p, const raygem_pose *poses, size_t count,
                         shortlist *list);

/* Whether an entry is good enough, and far enough from `best`, to lie in a better basin. */
int raygem_is_rival(const pose_problem *p, const shortlist *list, size_t entry,
                    const raygem_pose *best);

#endif
