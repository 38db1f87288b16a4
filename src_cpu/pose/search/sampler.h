/* The ways to draw a sample, and the chance that each draws inliers only. */
#ifndef RAYGEM_SRC_POSE_SEARCH_SAMPLER_H
#define RAYGEM_SRC_POSE_SEARCH_SAMPLER_H

#include "pose/prepare/problem.h"

int raygem_can_draw(const pose_problem *p, sample_source source);

void raygem_draw_samples(pose_problem *p, sample_source source, size_t count, size_t *samples);

/* Draws from a usable group, chosen in proportion to its size, and returns that group. */
size_t raygem_draw_from_group(pose_problem *p, size_t count, size_t *sample);

/* The chance that this draws inliers only. */
double raygem_clean_from_a_group(const pose_problem *p, size_t inliers, int with_another_row);

size_t raygem_solve_from_guesses(pose_problem *p, const size_t *samples, size_t count, int steps,
                                 raygem_pose *poses);

/* For each source, the chance that a sample leads to the pose behind p->misses. */
void raygem_success_chances(const pose_problem *p, double *chances);

#endif
