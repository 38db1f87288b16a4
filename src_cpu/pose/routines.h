/* The lane code, which is built once for each instruction set, as the driver sees it. */
#ifndef RAYGEM_SRC_POSE_ROUTINES_H
#define RAYGEM_SRC_POSE_ROUTINES_H

#include <raygem/kernel/pose/sampling.h>
#include <raygem/pose.h>

/* Columns are padded to a multiple of this, with rows that fit no pose. */
enum { WIDEST_LANE_COUNT = 16 };

enum { KIND_COUNT = RAYGEM_POINT_POSE + 1, POSE_FREEDOMS = 6, POSES_PER_SAMPLE = 10 };

/* Rows as in raygem_pose_columns, in the precision of the code that reads them. */
typedef struct lane_columns {
    raygem_pose_kind kind;
    size_t count;
    size_t stride;
    const void *columns;
} lane_columns;

typedef struct pose_score {
    size_t inliers; /* those that have weight */
    double msac;    /* MSAC's score: the sum of weight (1 - (miss / threshold)²) over them */
} pose_score;

/* Where two rays may meet. */
typedef enum ray_meeting {
    IN_FRONT,
    /* Noise puts half of all distant points behind, and pulling on that half alone would bias the
     * rotation. The weights must then leave out the rows that lie far behind. */
    ON_EITHER_SIDE,
    AT_INFINITY /* whatever their baseline */
} ray_meeting;

/* Geman and McClure's loss, which halves the weight of a miss of 0.64 scale, flat beyond `cut`. */
typedef struct robust_loss {
    double scale_rad;
    double cut_rad;
    const float *weights;
    ray_meeting meeting;
    double faint_rad; /* less parallax than this is faint */
    double steepest;  /* in the moments, a steeper row counts as if it were this steep */
} robust_loss;

/* A loss over all rows, to second order in (w, v). Matrices are lower triangles, by rows. */
typedef struct pose_model {
    double hessian[21];
    double gradient[6];
    double inlier_cost; /* of the rows inside the cut */
    double inliers;     /* their summed weight */
} pose_model;

/* The sums that the covariance of a robust fit is made of. */
typedef struct fit_moments {
    double information[21]; /* the information matrix: how the rows resist a change of the pose */
    double scatter[21];     /* how they shake it, if misses have unit variance */
    double illusion[21]; /* what noise of unit variance in their parallax adds to the information */
    double gradient[6];
    double squared_misses, inliers, faint_inliers, baselines, inverse_baselines;
} fit_moments;

/* How much the rows tell about one direction in (w, v). */
typedef struct pose_support {
    double information;   /* the inliers' squared slopes along it, each up to a cap */
    double hessian[21];   /* with the rows scaled down to that cap */
    size_t able_outliers; /* that would have told much, had they fitted */
} pose_support;

typedef struct support_query {
    const double *direction;
    double cap;
    double able;     /* the squared slope from which an outlier counts */
    double variance; /* of a miss */
} support_query;

/* Passes over all rows for one pose, a row a lane. Arrays of floats have a number for each row and
 * for the padding. Misses in them are squared, and in units of the row's threshold. */
typedef struct pose_passes {
    /* A bail-out test gives up, with a score of zero, once the pose is unlikely to have `share` of
     * inliers. With a share, it also stops at TELLING_INLIERS, and scales up to all rows. */
    pose_score (*screen)(const lane_columns *rows, const float *weights, const raygem_pose *pose,
                         double threshold_rad, double share);
    void (*misses)(const lane_columns *rows, const raygem_pose *pose, double threshold_rad,
                   float *misses);
    void (*model)(const lane_columns *rows, const raygem_pose *pose, const robust_loss *loss,
                  pose_model *model);
    /* g' inverse(H) g of each row, whether it fits or not. */
    void (*leverages)(const lane_columns *rows, const raygem_pose *pose,
                      const double *hessian_factors, float *leverages);
    /* The squared slope of each row's miss in t, negated for a row that meets behind. */
    void (*steepness)(const lane_columns *rows, const raygem_pose *pose, float *steepness);
    /* `trust` is the part of loss->weights that is not due to shared evidence. */
    void (*moments)(const lane_columns *rows, const raygem_pose *pose, const robust_loss *loss,
                    const float *trust, fit_moments *moments);
    void (*support)(const lane_columns *rows, const raygem_pose *pose, const robust_loss *loss,
                    support_query query, pose_support *support);
} pose_passes;

/* Two more, for ray pairs alone. */
typedef struct pair_passes {
    /* The misses if all points were at infinity. */
    void (*parallaxes)(const lane_columns *rows, const raygem_pose *pose, double threshold_rad,
                       float *misses);
    /* The lengths s for which a row fits t + s step, as s / (1 + s): those from low to high, or if
     * high is the lesser, all others. */
    void (*lengths)(const lane_columns *rows, const raygem_pose *pose, const double *step,
                    double threshold_rad, float *low, float *high);
} pair_passes;

typedef struct solver_task {
    const size_t *samples;
    size_t count;
    double threshold_rad;
    const pose_guess *guesses; /* for SOLVE_SIX_ROWS, one a sample */
    const raygem_pose *leader; /* for SOLVE_THREE_PAIRS */
    size_t *sample_of;         /* if not NULL, receives the sample that each pose came from */
} solver_task;

/* Takes a sample a lane, and returns how many poses it wrote. */
typedef size_t minimal_solver(const lane_columns *rows, const solver_task *task,
                              raygem_pose *poses);

/* Writes a pose for each sample, or NaN. */
typedef void linear_solver(const lane_columns *rows, const size_t *samples, size_t sample_size,
                           size_t count, raygem_pose *poses);

/* The caller's rows. Row i is that at order[i], or at i if `order` is NULL. */
typedef struct given_rows {
    const double *numbers;
    const uint32_t *order;
    size_t count, width;
    int has_two_points;
} given_rows;

/* These work on whole vectors, so they also overwrite some of what pads their outputs. */
typedef struct preparing_passes {
    /* The first row with a NaN, an infinity or a zero direction, or else the count. */
    size_t (*first_invalid)(given_rows given);
    void (*load)(given_rows given, double *columns, size_t stride); /* with unit directions */
    /* Takes the three columns of one frame's origins. */
    void (*move)(double *columns, size_t stride, size_t count, const double *centre,
                 double per_unit);
    void (*narrow)(const double *column, size_t count, float *to);
    void (*hash_rows)(given_rows given, uint64_t *hashes);
    void (*hash_columns)(const double *three_columns, size_t stride, size_t count, double cell_size,
                         uint64_t *hashes);
} preparing_passes;

typedef enum lane_precision { IN_FLOAT, IN_DOUBLE, PRECISION_COUNT } lane_precision;

typedef struct precision_routines {
    const pose_passes *passes; /* by kind */
    const pair_passes *pairs;
    minimal_solver *solvers[SOLVE_LINEAR];
} precision_routines;

typedef struct pose_routines {
    precision_routines in[PRECISION_COUNT];
    linear_solver *linear; /* in double, as is the next */
    const preparing_passes *preparing;
} pose_routines;

/* Those of the instruction set in use. */
raygem_error raygem_choose_pose_routines(const pose_routines **routines);

#endif
