/* The covariance of a final fit. */
#ifndef RAYGEM_SRC_POSE_FINISH_SPREAD_H
#define RAYGEM_SRC_POSE_FINISH_SPREAD_H

#include "final_fit.h"
#include "square6.h"

typedef struct pose_spread {
    square6 covariance;
    square6 compliance;    /* the inverse of the rows' stiffness */
    double variance;       /* of a miss, widened as far as few rows leave it in doubt */
    double baseline;       /* the inliers' mean, or 1 if they have none */
    double short_baseline; /* their harmonic mean */
    int is_illusory;       /* noise may be all that holds some direction */
    double condition;      /* of that stiffness */
    double reach;          /* a length that t is surely known to within */
} pose_spread;

/* A pose that is not the fit's optimum gets the way there added to its covariance. */
pose_spread raygem_spread_of(const pose_problem *p, const raygem_pose *pose, const final_fit *fit);

/* The direction in which a covariance is widest, and the variance there. Turns count in radians and
 * shifts in baselines, and by that measure the direction has length 1. */
double raygem_weakest_direction(const square6 *covariance, double baseline, double *direction);

/* Adds an error of `shift`, to either side. */
void raygem_add_shift_error(pose_spread *spread, const double *shift);

/* Adds what an error of a camera's heading does to t, if that camera's baseline is really as long
 * as the reach. `lever` is its first origin, turned into frame 2. */
void raygem_add_heading_error(pose_spread *spread, const double *lever, const double *baseline);

/* Adds what a linear model misses where t is loosely fixed. */
void raygem_add_curvature(pose_spread *spread);

#endif
