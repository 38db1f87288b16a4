/* The last refinement: to convergence, under a loss that follows the noise. */
#ifndef RAYGEM_SRC_POSE_FINISH_FINAL_FIT_H
#define RAYGEM_SRC_POSE_FINISH_FINAL_FIT_H

#include "pose/refine.h"
#include "trust.h"

typedef struct final_fit {
    robust_loss loss; /* its weights are p->fit_weights, so it holds until the next fit */
    double noise;     /* the standard deviation of a miss, in thresholds */
    float reach;      /* the loss's cut, in squared thresholds */
    hinge_row hinge;
} final_fit;

/* When poses are compared no row costs more than this, so that a few cannot outweigh the rest. */
static inline double costliest_miss(const final_fit *fit) {
    return fmin(fit->reach, pow(COSTLIEST_DEVIATIONS * fmax(fit->noise, LEAST_NOISE), 2));
}

/* All leave p->misses as those of the pose, and overwrite other_misses. */
final_fit raygem_fit_finally(const pose_problem *p, pose_freedom freedom, raygem_pose *pose);
/* The same, where p->misses are the pose's already. */
final_fit raygem_fit_measured(const pose_problem *p, pose_freedom freedom, raygem_pose *pose);
final_fit raygem_fit_as_it_is(const pose_problem *p, const raygem_pose *pose);

#endif
