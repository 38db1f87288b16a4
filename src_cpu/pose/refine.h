/* Robust Levenberg-Marquardt over the rows. Poses are in the working frames. */
#ifndef RAYGEM_SRC_POSE_REFINE_H
#define RAYGEM_SRC_POSE_REFINE_H

#include "pose/prepare/problem.h"

/* A few quick steps on the first rows only, to see where a hypothesis is heading. */
void raygem_optimise_roughly(const pose_problem *p, raygem_pose *pose);

/* A few quick steps, to take a hypothesis to the bottom of its basin. */
pose_score raygem_optimise_locally(const pose_problem *p, raygem_pose *pose);

/* The same for a start that may be some degrees off. */
pose_score raygem_optimise_from_afar(const pose_problem *p, raygem_pose *pose);

/* To convergence, in double, under a loss that follows the noise. Overwrites other_misses. */
void raygem_refine_finally(const pose_problem *p, int hold_length, raygem_pose *pose);

#endif
