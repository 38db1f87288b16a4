/* The ways to draw a sample, and the chance that each draws inliers only. */
#ifndef RAYGEM_SRC_POSE_SAMPLER_H
#define RAYGEM_SRC_POSE_SAMPLER_H

#include "problem.h"

typedef enum sample_source {
    FROM_GROUPS, /* five rays of a camera pair and one of another; or three lines, two rays each */
    ANY_SIX,     /* for rows that share too little */
    ANY_SEVENTEEN, /* for the linear estimate, which needs no guess */
    SOURCE_COUNT
} sample_source;

int raygem_can_draw(const pose_problem *p, sample_source source);

void raygem_draw_samples(pose_problem *p, sample_source source, size_t count, size_t *samples);

void raygem_draw_guesses(pose_problem *p, size_t count, pose_guess *guesses);

/* For each source, the chance that a sample leads to the pose behind p->misses. */
void raygem_success_chances(const pose_problem *p, double *chances);

#endif
