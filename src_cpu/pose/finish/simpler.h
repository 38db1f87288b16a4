/* Whether a pose with fewer freedoms explains the rows as well as the fitted one. */
#ifndef RAYGEM_SRC_POSE_FINISH_SIMPLER_H
#define RAYGEM_SRC_POSE_FINISH_SIMPLER_H

#include "final_fit.h"

/* Whether the pose behind `simpler_misses` loses no more inliers than a free heading gains by
 * chance, and fits the others within `leeway` times their cost under the pose behind p->misses. */
int raygem_explains_as_well(const pose_problem *p, const final_fit *fit,
                            const float *simpler_misses, double chance, double leeway);

/* How standing still compares with the motion behind p->misses. */
typedef enum stillness { MOVED, RATHER_MOVED, RATHER_STILL, STILL } stillness;

stillness raygem_stillness_of(const pose_problem *p, const final_fit *fit, double chance);

/* With no baseline a row misses in two directions rather than one, which doubles its cost. */
enum { WITHOUT_BASELINE = 2 };

#endif
