/* The tuned constants of the estimator. */
#ifndef RAYGEM_SRC_POSE_TUNING_H
#define RAYGEM_SRC_POSE_TUNING_H

#include "routines.h"

/* The same on every instruction set, so that all of them search alike. */
enum { ROUND_SIZE = WIDEST_LANE_COUNT, ROUNDS_BETWEEN_POLLS = 16 };

/* Up to this many rows the groups offer few different samples, and every pass is cheap. */
enum { FEW_ROWS = 48 };

/* A pose from six noisy rows misses the others by more than the noise. */
static const double RAW_THRESHOLD_FACTOR = 2;

/* Of the leader's gain: what a hypothesis needs to be listed. */
static const double RIVAL_SHARE = 0.7;

/* How many models pure outliers may be expected to get past the test. */
static const double FALSE_ALARMS = 1e-3;

/* t counts as fixed if its standard deviation is under this share of the baseline. */
static const double LOOSEST_FIX = 0.1;

/* That test takes the measured noise, within these shares of the threshold: rounding must not pass
 * for evidence, and the threshold, not the odd row close to it, says what noise to expect. */
static const double LEAST_NOISE = 0.002, MOST_NOISE = 0.14;

/* Six rows fit some pose whatever they hold, and one more proves too little. */
enum { FEWEST_ROWS = 8 };

/* Angles in float are good to about 1e-6, so those below this are left to double. */
#define FINEST_FLOAT_RAD 5e-5

#endif
