/* The tuned constants of the estimator.
 *
 * To measure one again, change it and run what its section names, on other seeds than those you
 * report: "trust" and "pose" are parts of bench/run. */
#ifndef RAYGEM_SRC_POSE_TUNING_H
#define RAYGEM_SRC_POSE_TUNING_H

/* ---- Limits of arithmetic and of the data. These are not measured. */

/* Six rows fit some pose whatever they hold, and one more proves too little. */
enum { FEWEST_ROWS = 8 };

/* Angles in float are good to about 1e-6, so those below this are left to double. */
#define FINEST_FLOAT_RAD 5e-5

/* Working coordinates are cut off here, which keeps their squares finite in float. */
#define FARTHEST_ORIGIN 1e8

/* The least noise that is believed, in thresholds: rounding must not pass for evidence. */
#define LEAST_NOISE 0.002

/* ---- Evidence. Trust: the families with twins and with many matches to one keypoint. */

/* Rays coincide within one threshold, but no more than this, or dense matches would all be one. */
#define WIDEST_KEYPOINT_RAD 5e-3

/* ---- The search. Pose: time, at the same share solved. */

/* Samples in a round. The same on every instruction set, so that all of them search alike. */
enum { ROUND_SIZE = 16, ROUNDS_BETWEEN_POLLS = 16 };

/* Up to this many rows the groups offer few different samples, and every pass is cheap. */
enum { FEW_ROWS = 48 };

/* The shares of the samples, beside the main solver's 1, that go to the solvers that stand by. */
#define SIX_ROW_SHARE (1.0 / 16)
#define LINEAR_SHARE (1.0 / 128)

/* Each tier of quality is this many times smaller than the last, down to so many rows. */
enum { TIER_RATIO = 3, SMALLEST_TIER = 24, MOST_TIERS = 5 };

/* A pose from a few noisy rows misses the others by more than the noise: so many thresholds. */
#define RAW_THRESHOLDS 2.0

/* Of the leader's gain: what a hypothesis needs to be listed. */
#define LISTED_SHARE 0.7

/* Of the fewest inliers worth finding: the gain that a hypothesis needs in any case. */
#define LEAST_RAW_SHARE 0.35

/* An expected number of clean samples that is too small to count on. */
#define UNLIKELY_SAMPLES 0.2

/* A hypothesis is judged by its first rows, once so many of them are inliers. */
enum { TELLING_INLIERS = 80 };

/* A short step is the last if it gains under this share of the cost: in the search, and finally. */
#define LAST_QUICK_GAIN 0.15
#define LAST_FINAL_GAIN 0.002

/* Poses are alike within so many thresholds of rotation, and this share of t. */
#define ALIKE_THRESHOLDS 4.0
#define ALIKE_SHIFT 0.3

/* ---- Rivals. Trust: misleading against useful, with overlays, planes and distant points. */

/* A second motion counts if it has this share of the first one's inliers. It is sought with this
 * confidence. */
#define RIVAL_SHARE 0.82
#define RIVAL_CONFIDENCE 0.99

/* Beside the rows that stand still, a motion with the first share of them is flagged, with the
 * second preferred, and with the third sure. Parked cars in traffic stay under the first. */
#define NOTABLE_MOTION 0.05
#define PREFERRED_MOTION 0.5
#define OUTNUMBERING_MOTION 1.1

/* A motion too small to be preferred is sought only if it has this share of the moving rows. */
#define EVIDENT_MOTION 0.45

/* One pose beats another by this many standard deviations, and by this much in chi-square. A
 * plane's twin is as good by construction, so only luck could favour either. */
#define DECISIVE_DEVIATIONS 1.3
#define DECISIVE_DEVIATIONS_OF_TWINS 4.2
#define DECISIVE_CHI_SQUARE 12.0

/* Twins that are nearer than this in rotation may have no ridge between them. */
#define NEAR_TWIN_RAD 0.05

/* When poses are compared, a miss counts up to this many standard deviations. */
#define COSTLIEST_DEVIATIONS 4.0

/* A pose is clearly another outside the 99% region of the covariance. */
#define DIFFERENT_CHI_SQUARE 16.8

/* A view is narrow if its rays are this near their mean. A pose that orbits it may then miss by so
 * many thresholds. */
#define NARROW_VIEW_RAD 0.2
enum { ORBIT_THRESHOLDS = 8 };

/* The same for a twin. */
enum { TWIN_THRESHOLDS = 32 };

/* A motion is slight under this many sizes of the rig. */
#define SLIGHT_TRAVEL 0.1

/* The most samples spent on the part of a pose that its inliers leave free. */
enum { COMPLETION_SAMPLES = 4096 };

/* ---- The final fit. Pose: the errors on the real sets. Trust: coverage. */

/* The loss reaches this many standard deviations of the noise, but at most so many thresholds. */
#define CUT_DEVIATIONS 3.2
#define WIDEST_CUT 4.0

/* The loss's scale in standard deviations, and what cut-off noise and clean rows add to it. */
#define LOSS_SCALE 3.5
#define LOSS_SCALE_IF_CUT 12.0
#define LOSS_SCALE_IF_CLEAN 2.0

/* A fit whose cost fell by this many mean costs of an inlier is weighed and run again. */
#define FAR_FALL 10.0

/* Rows lose weight from this many times the mean leverage on, but keep this much. */
#define USUAL_LEVERAGE 4.0F
#define LEAST_TRUST 0.05F

/* ---- The verdict. Trust: the unrelated families, and useful against misleading. */

/* How many poses pure outliers may be expected to get past the test of consensus. */
#define FALSE_ALARMS 1e-3

/* A pose counts as fixed if its standard deviation is under this: in radians, and in baselines. */
#define LOOSEST_FIX 0.2

/* Parallax is faint under this many standard deviations of a miss. With this share of the inliers
 * faint, and noise behind that share of some direction's stiffness, t is not fixed. */
#define FAINT_DEVIATIONS 5.0
#define ILLUSORY_INLIERS 0.25
#define ILLUSORY_STIFFNESS 0.4

/* Noise in the parallax is taken to explain at most this share of any direction's stiffness. */
#define MOST_ILLUSION 0.9

/* The data measure the inverse of a length, so a relative variance v in it adds errors of so many v
 * baselines: along t, and across. */
#define LENGTH_CURVATURE 4.0
#define HEADING_CURVATURE 0.3

/* The variance of the turn that a shift can mimic, for each unit of |S|²: see mimicry.c. */
#define MIMICKED_TURN 0.5

#endif
