/* Robust Levenberg-Marquardt over the rows. */
#ifndef RAYGEM_SRC_POSE_REFINE_H
#define RAYGEM_SRC_POSE_REFINE_H

#include "prepare/problem.h"

typedef enum pose_freedom {
    MOVE_FREELY, /* but a central camera always keeps its length */
    KEEP_LENGTH,
    ONLY_TURN /* with all points at infinity */
} pose_freedom;

typedef struct refinement {
    robust_loss loss;
    int most_steps;
    double tolerance;    /* stops at a gain below this share of one inlier's mean cost */
    double last_share;   /* or, if the step is short, below this share of all inliers' cost */
    double least_length; /* that a step is compared with, where t is shorter */
    int hold_length;
} refinement;

/* Returns how far the cost fell, in mean costs of an inlier. */
double raygem_minimise(const pose_view *view, const refinement *plan, raygem_pose *pose);

/* A few quick steps on the first rows only, to see where a hypothesis is heading. */
void raygem_optimise_roughly(const pose_problem *p, raygem_pose *pose);

/* A few quick steps, to take a hypothesis to the bottom of its basin. */
pose_score raygem_optimise_locally(const pose_problem *p, raygem_pose *pose);

/* Quick steps on the first rows under ever narrower losses, from one of so many thresholds. */
void raygem_draw_near(const pose_problem *p, int thresholds, raygem_pose *pose);

/* Local optimisation for a start that may be some degrees off. */
pose_score raygem_optimise_from_afar(const pose_problem *p, raygem_pose *pose);

/* A few quick steps towards the rotation that makes ray pairs parallel. */
void raygem_optimise_turn(const pose_problem *p, raygem_pose *pose);

/* Whether most inliers of `pose` could be points at infinity. If so, `turned` is the rotation that
 * fits them as such, with no translation. Overwrites other_misses. */
int raygem_find_pure_turn(const pose_problem *p, const raygem_pose *pose, raygem_pose *turned);

#endif
