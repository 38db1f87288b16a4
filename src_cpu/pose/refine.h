/* Robust Levenberg-Marquardt over all rows. Poses are in the working frames. */
#ifndef RAYGEM_SRC_POSE_REFINE_H
#define RAYGEM_SRC_POSE_REFINE_H

#include "problem.h"

/* A few quick steps under a shrinking threshold, to take a raw hypothesis into its basin. */
void raygem_optimise_locally(const pose_problem *p, raygem_pose *pose);

/* The same for a start that may be some degrees off. */
void raygem_optimise_from_afar(const pose_problem *p, raygem_pose *pose);

/* To convergence, in double, under a loss that follows the noise. Overwrites other_misses. */
void raygem_refine_finally(const pose_problem *p, int hold_length, raygem_pose *pose);

#endif
