/* A wrong match that lies near its epipolar line by chance mostly has an odd depth, and with it the
 * leverage of many true ones. So rows are trusted less as their hold on the pose grows. */
#ifndef RAYGEM_SRC_POSE_FINISH_TRUST_H
#define RAYGEM_SRC_POSE_FINISH_TRUST_H

#include "pose/prepare/problem.h"

/* The inlier that has most leverage, once the steepest are held back. */
typedef struct hinge_row {
    size_t row;
    double leverage; /* of it and the next ones together, as many as could have fitted by chance */
} hinge_row;

/* Fills p->trust and p->fit_weights, for the rows inside the loss's cut. p->misses must be those of
 * `pose`. Overwrites other_misses. */
hinge_row raygem_share_trust(const pose_problem *p, const raygem_pose *pose, robust_loss *loss);

#endif
