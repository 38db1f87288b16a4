/* What the three phases need to know of a kind of problem. Each kind fills one table. */
#ifndef RAYGEM_SRC_POSE_KINDS_KIND_H
#define RAYGEM_SRC_POSE_KINDS_KIND_H

#include "pose/routines.h"

typedef struct pose_problem pose_problem;
typedef struct working_columns working_columns;
typedef struct row_keys row_keys;
typedef struct row_groups row_groups;
typedef struct search search;
typedef struct shortlist shortlist;

/* A way to make hypotheses. */
typedef struct sampling {
    pose_solver solver;
    sample_recipe recipe;
    double yield; /* how often it finds the pose from a sample of inliers, on typical scenes */
} sampling;

/* Rows are one piece of evidence if they have the same direction from `column` on, and the same
 * group or else the same second origin. Such a ray can bear `most` rows. */
typedef struct evidence_key {
    int column;
    int by_group;
    int most;
} evidence_key;

enum { MOST_SAMPLINGS = 3, MOST_EVIDENCE_KEYS = 2 };

typedef struct pose_kind {
    raygem_pose_kind id;
    size_t row_width;    /* the last six numbers are a ray; 9 leaves a point before them */
    int has_two_points;  /* the first half of a row is a line through them, not a ray */
    int has_two_rays;    /* so it can be central, stand still, or lose its scale */
    int miss_dimensions; /* in how many directions a row can miss */

    void (*group)(const working_columns *rows, const row_keys *keys, row_groups *groups);
    int groups_fit_together;                        /* a wrong match mismatches a whole group */
    evidence_key evidence_keys[MOST_EVIDENCE_KEYS]; /* unused ones are zero */

    sampling samplings[MOST_SAMPLINGS]; /* the main one first; unused ones are zero */

    /* Another pose that the inliers in p->misses allow as well, if there is one. */
    int (*find_twin)(const pose_problem *p, const raygem_pose *pose, raygem_pose *twin);
    /* Starts a search for what the inliers of `pose` leave free, if that could help. */
    void (*begin_completion)(search *s, const raygem_pose *pose);

    /* Each of these may be NULL. */
    void (*explore)(pose_problem *p, shortlist *found); /* lists poses from other basins */
    void (*sweep)(pose_problem *p, shortlist *found);   /* lists more poses like the leader */
    int (*is_degenerate)(const pose_problem *p);
    int (*inliers_are_degenerate)(const pose_problem *p);
} pose_kind;

extern const pose_kind raygem_ray_pairs, raygem_lines, raygem_points;

#endif
