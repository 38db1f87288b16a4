/* The tuned constants of the estimator.
 *
 * To measure one again, change it and run what its section names, on other seeds than those you
 * report: "trust" and "pose" are parts of bench/run. Misses are squared, and in thresholds. */
#ifndef RAYGEM_SRC_POSE_TUNING_H
#define RAYGEM_SRC_POSE_TUNING_H

/* ---- Limits of arithmetic. These are not measured. */

#define FINEST_FLOAT_RAD 5e-5   /* float's angles are good to 1e-6, so finer ones go to double */
#define WORST_FLOAT_ERROR 0.002 /* and so does a covariance that float could spoil by more */
#define FARTHEST_ORIGIN 1e8     /* working coordinates end here, which keeps their squares finite */
#define LEAST_NOISE 0.002       /* in thresholds: rounding must not pass for evidence */

/* ---- Preparing. Trust: the families with twins, hubs, parallel lines and map coordinates. */

#define WIDEST_KEYPOINT_RAD 5e-3   /* or else dense matches would all be one keypoint */
#define DEGENERATE_THRESHOLDS 0.1  /* lines are parallel or concurrent, and points collinear, */
#define WIDEST_DEGENERATE_RAD 1e-3 /* within the lesser of these two */
#define OFF_LINE_THRESHOLDS                                                                        \
    5.0                         /* a point this far from a line, as seen, fixes the turn about it  \
                                 */
#define LEAST_PENCIL_SHARE 0.25 /* of the rows: fewer inliers could form a pencil by chance */
#define FARTHEST_CENTRE 10.0    /* in viewing distances from the inliers, or it is moved */
enum {
    PENCIL_TRIES = 12,    /* pairs of lines whose vertex is tried */
    PENCIL_STRAYS = 4,    /* so many rays off the vertex make it no pencil */
    CENTRING_INLIERS = 8, /* that the place which is seen is read from */
    TIER_RATIO = 3,       /* each of PROSAC's tiers is this many times smaller than the last */
    SMALLEST_TIER = 24,
    MOST_TIERS = 5
};

/* ---- The search. Pose: time, at the same share solved. */

/* How often each solver finds the pose from a sample of inliers: tests/solvers/yields.c. */
#define FIVE_POINT_YIELD 0.8
#define SIX_PAIR_YIELD 0.12
#define THREE_PAIR_YIELD 0.5
#define P3L_YIELD 0.75
#define SIX_LINE_YIELD 0.02
#define P3P_YIELD 0.9 /* gP3P, on a rig */
#define LINEAR_YIELD 0.5

#define SIX_ROW_SHARE (1.0 / 16) /* of the samples, beside the main solver's 1 */
#define LINEAR_SHARE (1.0 / 128)
#define LIGHT_ROW 0.5      /* of the mean weight: lighter rows are drawn less often */
#define RAW_THRESHOLDS 2.0 /* a pose from a few noisy rows misses the others by so many */
#define LISTED_SHARE 0.7   /* of the leader's score: what a hypothesis needs to be listed */
#define LEAST_RAW_SHARE                                                                            \
    0.35 /* and what it needs in any case, of the fewest inliers worth finding */
#define UNLIKELY_SAMPLES 0.2 /* an expected number of clean samples too small to count on */
#define PROMISED_GROWTH 2.0  /* optimising may multiply a hypothesis's score by so much */
#define POOR_SHARE 0.45      /* of inliers: under it, the search asks what consensus could pass */
#define USUAL_CHANCE 8.0     /* per radian of threshold: the most that it then assumes of chance */
#define PASSING_HASTE 3.0    /* the least such consensus gets this many times fewer samples */
#define ALIKE_THRESHOLDS 4.0 /* poses are near within so many thresholds of rotation, */
#define ALIKE_SHIFT 0.3      /* and this share of t */
#define RIDGE_SHARE 0.7      /* a ridge parts them if the pose midway scores under this share */
enum {
    ROUND_SIZE = 16, /* samples; the same on every instruction set, so that all search alike */
    ROUNDS_BETWEEN_POLLS = 16,
    DEVICE_ROUND_GROWTH = 4, /* so few are needed, and a search overshoots by at most this factor */
    DEVICE_ROUND_PARTS = 4,  /* so that all sources get their turn in a round */
    FEW_ROWS = 48,           /* the groups then offer few samples, and every pass is cheap */
    TELLING_INLIERS = 80,    /* a hypothesis is scored by its first rows, once so many fit */
    SHORTLIST_SIZE = 6,
    RAW_PLACES = 4,    /* only the first few hypotheses are worth optimising */
    WAITING_GROWTH = 4 /* a poor leader is optimised once the hunt has grown by this factor */
};

/* ---- The later hunts. Trust: overlays, second motions, distant points and collinear ones. */

#define RIVAL_CONFIDENCE 0.99
#define RIVAL_SAMPLE_SHARE 0.125 /* of the first hunt's samples, plus RIVAL_SAMPLES */
#define EVIDENT_MOTION 0.45 /* of the moving rows: a smaller motion is sought only if preferred */
#define NOTABLE_PARALLAX 0.025 /* of the distant points: fewer near ones are not sought */
#define CENTRAL_STRAYS                                                                             \
    0.5                      /* for each inlier: with fewer, one camera gets no hunt off its plane \
                              */
#define OFF_PLANE_SHARE 0.08 /* of the inliers: fewer rows off the plane are not sought */
#define LEAST_COMPLETION 1.0 /* the score that the rest of a pose must add to be judged */
enum { RIVAL_SAMPLES = 32, COMPLETION_SAMPLES = 4096, TRIES_PER_STRAY = 4, PLANE_SAMPLES = 32 };

/* ---- Refinement. Pose: time, and the errors on the real sets. Trust: coverage. */

#define NEAR_MISS 2.25F /* noise or a rough pose can make a true row miss by this */
#define FAR_MISS 4.0F   /* and hardly by this */

#define SHORT_STEP 0.02          /* of t: such a step may be the last, and goes unchecked */
#define STRIDE_AFTER_FAILURE 0.3 /* of the step that raised the cost */
#define QUICK_CUT 2.0            /* the search's loss is flat beyond so many times its scale */
#define QUICK_TOLERANCE 4.0      /* it stops at a gain under so many mean costs of an inlier, */
#define LAST_QUICK_GAIN 0.15     /* or at a short step that gains under this share of the cost */
#define FINAL_TOLERANCE 0.05     /* the same two for the final fit */
#define LAST_FINAL_GAIN 0.002
#define CUT_DEVIATIONS 3.2       /* the final loss reaches so many standard deviations, */
#define WIDEST_CUT 4.0           /* but at most so many thresholds */
#define LEAST_WIDENING 1.1       /* of the cut, for the noise to be measured again */
#define LOSS_SCALE 3.5           /* in standard deviations */
#define LOSS_SCALE_IF_CUT 12.0   /* what noise that the cut truncates adds to that, */
#define LOSS_SCALE_IF_CLEAN 2.0  /* and what rows without an outlier add, */
#define CLEAN_SHARE 0.05         /* down to nothing at this share of outliers */
#define PRIOR_NOISE 0.3          /* in thresholds: it stands in for TELLING_FREEDOMS of residual, */
#define LUCKIEST_FIT 30.0        /* unless the rows fit this many times better */
#define LEAST_NOISE_WEIGHT 0.25F /* lighter rows, such as a hub's, do not tell the noise */
#define SETTLED_NOISE 0.6        /* a fit is run again if the noise fell under this share, */
#define FAR_FALL 10.0            /* or its cost by this many mean costs of an inlier */
#define KEPT_IN_FRONT 0.75       /* of the inliers, or the fit is run with all held in front */
#define USUAL_LEVERAGE 4.0       /* rows lose weight from this many times the mean leverage on, */
#define LEAST_TRUST 0.05         /* but keep this much */
enum {
    QUICK_STEPS = 6,
    FINAL_STEPS = 20,
    MOST_FITS = 6,
    MOST_WIDENINGS = 4,
    FIRST_ROWS = 96,      /* that show where a hypothesis is heading; whole vectors */
    AFAR_THRESHOLDS = 64, /* where graduated non-convexity starts, from a rough pose */
    TURN_THRESHOLDS = 24, /* by which a pose whose t is arbitrary may be off in its rotation */
    NOISE_INLIERS = 127,  /* whose median gives the noise */
    TELLING_FREEDOMS = 10 /* the degrees of freedom that residuals need to tell the noise */
};

/* ---- The test against chance. Trust: the unrelated families. Pose: refusals on photographs. */

#define FALSE_ALARMS 1e-2      /* the bound on how many poses pure outliers get past it */
#define FALSE_WITNESSES 1e-2   /* the same for the rows that alone fix a direction, */
#define FALSE_OWN_ROWS 1e-2    /* and for those that one candidate has over another */
#define RIVAL_LENIENCY 100.0   /* a runner-up need only pass at this many times less chance */
#define MISLED_ROWS 100.0      /* so many wrong ray pairs are taken to fit twice as often */
#define PATCH_RAD 0.009        /* ray pairs that are nearer in both frames are one draw, */
#define PATCH_THRESHOLDS 10.0  /* if they are also within so many thresholds */
#define TRACK_SAMPLE 5.0       /* whole tracks that some pose of a rig fits by chance */
#define LIKELIEST_FIT 0.5      /* a threshold that more wrong matches meet tells nothing apart */
#define SMALL_CONSENSUS 8.0    /* a consensus of fewer rows than this, */
#define LEAST_SMALL_SHARE 0.33 /* must be this share of all */
#define LEAST_SCATTER 25.0     /* thresholds, of wrong matches, if all rows are fewer than that */
#define COUNTED_SHARE 0.0625   /* of the mismatches: the angle is widened until so many fit, */
#define FEWEST_HITS 6.0        /* and at least so many different ones */
#define LONGEST_TRACK 16.0     /* rows: inliers that would pass in such tracks are not compared */
#define WHOLE_SEGMENT 1.33     /* the weight of rays from which a segment counts in full */
enum {
    MISMATCHES = 128,      /* trials that measure chance, */
    MOST_MISMATCHES = 512, /* and where the inliers are under FEW_INLIERS */
    FEW_INLIERS = 40,
    COMPARED_INLIERS = 256, /* with each other, to find their tracks */
    MOST_HALVINGS = 11
};

/* ---- Lookalikes. Trust: second lengths, planes, markers and flat targets. */

#define NEW_LEAD 1.02       /* a lookalike that multiplies the best score so gets its own */
#define PEAK_SHARE 0.7      /* of the leader's votes above the dip, for another length */
#define SHORTEST_SWEEP 0.25 /* in sizes of the rig: the bins are finest at the leader's length, */
#define LONGEST_SWEEP 16.0  /* within these */
#define PLANAR_SHARE 0.75   /* of the inliers must lie on a plane for its twin to be tried */
#define LEAST_PLANE_PARALLAX 4.0 /* in thresholds */
#define FLIPPED_THRESHOLDS 8.0   /* within which half the inliers must fit a flipped target */
enum {
    PROBED_INLIERS = 24, /* that the shape of a scene is read from */
    PROPOSING_ROUNDS = 3,
    LENGTH_BINS = 512,    /* of s / (1 + s): under a percent wide near 1, ten percent at 50 */
    LEAST_PEAK = 3,       /* rows, above the dip between two lengths */
    TWIN_THRESHOLDS = 32, /* by which a twin may miss before it is optimised */
    PLANE_REWEIGHTINGS = 3
};

/* ---- The comparison. Trust: misleading against useful. Pose: silent errors on photographs. */

#define CONTENDING_SHARE 0.7      /* of the best score: a motion with less is no candidate */
#define CONTENDING_DEVIATIONS 4.0 /* unless it is within so many standard deviations */
#define COSTLIEST_DEVIATIONS 4.0  /* a miss counts up to this many standard deviations */
#define DECISIVE_CHI_SQUARE 12.0  /* a lead on the shared rows must reach this, */
#define DECISIVE_DEVIATIONS 1.3   /* and so many standard deviations; */
#define TWIN_DEVIATIONS 4.2       /* or so many between twins */
#define OWN_ROWS_RATIO 2.0   /* own rows win if they are so many times the other's chance ones */
#define RIVAL_SHARE 0.82     /* a second motion loses with under this share of own rows, */
#define COUNT_DEVIATIONS 1.5 /* if that is so many standard deviations fewer, */
#define AGREEING_SHARE 0.15  /* and this share of the rows that fit neither */

/* A simpler model loses by a lead of so many standard deviations, plus so much chi-square in all,
 * plus so much for each row, since real calibrations are not exact. */
#define SIMPLER_DEVIATIONS 4.0
#define SIMPLER_CHI_SQUARE 30.0
#define SIMPLER_ROW_ALLOWANCE 0.08

/* Beside the rows that stand still, a motion with the first share of them is flagged, with the
 * second preferred, and with the third sure. Parked cars in traffic stay under the first. */
#define NOTABLE_MOTION 0.05
#define PREFERRED_MOTION 0.5
#define OUTNUMBERING_MOTION 1.1
#define NOTABLE_STILL_ROWS 0.05 /* of the leader's inliers: fewer still rows are ignored, */
enum { FEWEST_STILL_ROWS = 4 }; /* as are fewer than this */
#define OVERLAY_SHARE 0.1       /* of them: a motion that leaves so many makes them an overlay */

#define DIFFERENT_CHI_SQUARE 16.8 /* a runner-up matters outside the covariance's 99% region */
#define FAR_TURN_RAD 0.0175       /* it is far if it turns by this much more, */
#define FAR_SHIFT 0.17            /* or shifts by so many baselines */
#define FAR_LOOSE_TURN_RAD 0.12   /* or by this much where the scale is unobservable */
#define NEAR_TWIN_RAD 0.05        /* a twin that is no minimum is a runner-up if it is so near, */
#define TWIN_CHI_SQUARE 30.0      /* or fits worse by under this */
#define RUNNER_UP_ERROR 0.5       /* of the way to a near one is added as a standard deviation */

/* ---- The status and the covariance. Trust: coverage, and useful against misleading. */

#define LOOSEST_FIX 0.2  /* the standard deviation of a fixed pose, in radians and baselines */
#define ABLE_WITNESS 4.0 /* times the information needed: such an outlier could have settled it */
#define SURE_INFORMATION 0.8 /* less the hinge's leverage: the share that needs no witnesses */
#define MIMICKED_TURN 3.0    /* standard deviations of the flow by which a step shows as no turn */
#define UNKNOWN_LENGTH 10.0  /* times t: the standard deviation of a length that nothing fixes */
#define DRIFTED_BASELINE                                                                           \
    0.1 /* in sizes of the rig: a short t with no more baseline has drifted                        \
         */
#define LONGEST_SET_LENGTH 10.0 /* in sizes of the rig: such a length is brought back to this */
enum { WITNESSED_DIRECTIONS = 3 };

/* Parallax is faint under this many standard deviations of a miss. With this share of the inliers
 * faint, and noise behind that share of some direction's information, t is not fixed. Noise is
 * taken to explain at most the last share of it. */
#define FAINT_DEVIATIONS 5.0
#define ILLUSORY_INLIERS 0.25
#define ILLUSORY_INFORMATION 0.4
#define MOST_ILLUSION 0.9

/* The covariance grows by this, times the share that noise explains, over the root of the inliers.
 */
#define ROUGH_COST 17.0

/* The data measure the inverse of a length, so a relative variance v in it adds errors of so many v
 * baselines: along t, and across. */
#define LENGTH_CURVATURE 4.0
#define HEADING_CURVATURE 0.3

#endif
