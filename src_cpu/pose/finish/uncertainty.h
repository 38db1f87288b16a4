/* What the inliers fix, and how well. Poses are in the working frames. */
#ifndef RAYGEM_SRC_POSE_FINISH_UNCERTAINTY_H
#define RAYGEM_SRC_POSE_FINISH_UNCERTAINTY_H

#include "pose/prepare/problem.h"

typedef struct pose_spread {
    double per_variance[6][6]; /* the covariance of (w, v), if misses had unit variance */
    double variance;           /* of a miss */
    double weakest[3];         /* the direction in which t is least certain */
    double reach;              /* a length that t is surely known to within */
} pose_spread;

pose_spread raygem_spread_of(const pose_problem *p, const raygem_pose *pose);

/* Whether the inliers fix t in its weakest direction, with no fewer than `witnesses` of them. */
int raygem_fixes_translation(const pose_problem *p, const raygem_pose *pose,
                             const pose_spread *spread, size_t witnesses);

/* In the caller's frames. An unknown length gets a standard deviation of `reach` at least. */
void raygem_put_covariance(const pose_problem *p, const raygem_pose *pose,
                           const pose_spread *spread, int length_is_known, double *covariance);

#endif
