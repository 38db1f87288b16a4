/* The refinement's tuned constants. A gain is a log-likelihood, a threshold is the caller's
 * threshold_px, and an extent is about an image's width. */
#ifndef RAYGEM_SRC_CALIBRATION_TUNING_H
#define RAYGEM_SRC_CALIBRATION_TUNING_H

/* Two images are left out if they have fewer matches, or if this share of them stands still. */
enum { FEWEST_MATCHES = 8 };
#define IDLE_SHARE 0.5

/* The standard deviations of the weak priors. That of the focal length is of its logarithm. */
#define FOCAL_PRIOR_SD 0.5
#define RADIAL_PRIOR_SD 0.3
#define TURN_PRIOR_SD_RAD 0.05

/* An image pair's scale of misses starts from the widest. Its prior, which weighs as much as a few
 * matches, keeps it from collapsing onto the five that any pose can fit. */
#define WIDEST_SCALE_PER_EXTENT 0.02
#define SCALE_PRIOR_PER_THRESHOLD 0.25
#define SCALE_PRIOR_MATCHES 4.0

/* A pose is proposed from a short search on few rows, as the fit polishes it. If less than a good
 * share of them agree, a second search follows at a loose threshold. */
enum { MOST_SAMPLES = 300, MOST_PROPOSAL_ROWS = 96 };
#define PROPOSAL_CONFIDENCE 0.99
#define GOOD_SHARE 0.7
#define LOOSE_THRESHOLD_PER_EXTENT 0.01

/* A climb ends when its next step promises less than the sum of these. */
#define SETTLED_GAIN 0.5
#define SETTLED_GAIN_PER_MATCH 0.001
#define LONGEST_STEP_IN_PRIORS 0.5
enum { MOST_SCALE_STEPS = 8, MOST_POSE_STEPS = 8, MOST_STEPS = 30, MOST_SCREENING_STEPS = 2 };

/* A gain that is worth another round with fresh poses. */
#define MUCH_GAIN_PER_MATCH 0.01
#define MUCH_GAIN_PER_PAIR 2.0
/* Unless this share of the matches fits, other focal lengths are probed, so far away in their
 * logarithm. */
#define NEARLY_ALL 0.85
#define CHANCE_GAIN_PER_PAIR 1.0 /* a probe must gain more, or a flat scene would drift */
#define FOCAL_STRIDE 0.2
#define SCREENING_STRIDE 0.3
enum { MOST_ROUNDS = 4, MOST_PROBES = 8 };

/* The search starts anew so far away in the logarithm of the focal lengths, if the calibration has
 * proved wrong or the misses stay this large. */
#define FAR_RESTART 0.5
#define NEAR_RESTART 0.15
#define SUSPECT_MISS_PER_THRESHOLD 0.25
#define UNEVEN_MISSES 1.5 /* the worst camera's over the mean */

/* Two images are flat if at most this share of their true matches lies off a plane by so many
 * scales. */
#define OFF_PLANE_SHARE 0.08
#define ON_PLANE_SCALES 3.0
/* A flat explanation stands against one with parallax if it has this share of its gain. */
#define FLAT_GAIN_SHARE 0.95
enum { MOST_PLANE_ROWS = 100, PLANE_STEPS = 6 };

/* Real errors are correlated, so a camera's matches count as at most so many independent ones. */
#define INDEPENDENT_MATCHES 300.0
#define INDEPENDENT_MATCHES_IN_A_PAIR 12.5

/* A rig has stood still if it turned and moved by less than this. Its matches are then taken to
 * share an error of this size. */
#define STILL_TURN_RAD 0.02
#define STILL_SHIFT_PER_REACH 0.2
#define STILL_ERROR_PER_THRESHOLD 0.0125

/* A parameter moves if it is off by so many standard deviations, and by more than is negligible:
 * either in itself, or in the root mean square of the misses that it causes. */
#define CLEAR_DEVIATIONS 3.0
#define SUSPECT_DEVIATIONS 2.3 /* in the quick test, which sees fewer matches */
#define NEGLIGIBLE_FOCAL 0.015
#define NEGLIGIBLE_RADIAL 0.015
#define NEGLIGIBLE_TURN_RAD 0.002
#define NEGLIGIBLE_PER_THRESHOLD 0.15

/* A focal length that the matches hardly fix, as in forward motion, follows the errors of what
 * is not fitted, such as the principal point. So a standard deviation of this size is doubled. */
#define WEAK_FOCAL_SD 0.12
/* A lens is refuted if its matches gain this much each when all parameters are free. One pair alone
 * reaches a certainty of 1. */
#define REFUTING_GAIN_PER_MATCH 0.05
#define REFUTING_CERTAINTY 1.5
/* If this share of the cameras has a wrong focal length, all count as guesses. */
#define DISCREDITING_SHARE 0.25

/* A camera is in doubt if its focal length is less sure than this, or its misses stay this large.
 */
#define DOUBTFUL_FOCAL_SD 0.05
#define DOUBTFUL_MISS_PER_THRESHOLD 0.5

#endif
