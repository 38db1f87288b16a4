/* What the three phases need to know of a kind of problem. Each kind fills one table. */
#ifndef RAYGEM_SRC_POSE_KINDS_KIND_H
#define RAYGEM_SRC_POSE_KINDS_KIND_H

#include "pose/random.h"
#include "pose/routines.h"

typedef struct pose_problem pose_problem;
typedef struct working_columns working_columns;
typedef struct row_groups row_groups;

typedef enum sample_source {
    FROM_GROUPS, /* five rays of a camera pair and one of another; or three lines, two rays each */
    ANY_SIX,     /* for rows that share too little */
    ANY_SEVENTEEN, /* for the linear estimate, which needs no guess */
    SOURCE_COUNT
} sample_source;

typedef struct pose_kind {
    raygem_pose_kind id;
    int has_two_points; /* the first half of a row is a line through them, not a ray */
    int can_be_central;
    int can_stand_still;

    int (*group)(const working_columns *rows, row_groups *groups); /* 0 without memory */
    size_t rows_per_group;                                         /* that a sample takes */
    size_t groups_per_sample;
    int groups_fit_together; /* a wrong match mismatches a whole group */

    void (*draw_from_groups)(pose_problem *p, size_t *sample);
    pose_guess (*draw_guess)(random_bits *random, size_t index);
    size_t (*solve_groups)(pose_problem *p, const size_t *samples, size_t count,
                           raygem_pose *poses);
    /* The chance that a sample from the groups is clean, under the pose behind p->misses. */
    double (*clean_from_groups)(const pose_problem *p, size_t inliers);
    /* How often each solver finds the pose from a sample of inliers, on typical scenes. */
    double yields[SOURCE_COUNT];

    /* Each of these may be NULL. */
    int (*find_twin)(const pose_problem *p, const raygem_pose *pose, raygem_pose *twin);
    int (*is_degenerate)(const pose_problem *p);
    int (*inliers_are_degenerate)(const pose_problem *p, size_t witnesses);
    void (*put_unseen_shift)(const pose_problem *p, const raygem_pose *pose, double *shift);

    raygem_pose_status status_if_loose; /* when the inliers do not fix t */
} pose_kind;

extern const pose_kind raygem_ray_pairs, raygem_lines;

#endif
