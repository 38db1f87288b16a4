/* The lane code, which is built once for each instruction set, as the driver sees it. */
#ifndef RAYGEM_SRC_POSE_ROUTINES_H
#define RAYGEM_SRC_POSE_ROUTINES_H

#include <raygem/pose.h>

/* Columns are padded to a multiple of this, with rows that fit no pose. */
enum { WIDEST_LANE_COUNT = 16 };

/* A minimal sample has six rows and gives at most ten poses. */
enum { SAMPLE_SIZE = 6, POSES_PER_SAMPLE = 10 };

/* Rows as in raygem_pose_columns, in the precision of the code that reads them. */
typedef struct lane_columns {
    raygem_pose_kind kind;
    size_t count;
    size_t stride;
    const void *columns;
} lane_columns;

typedef struct pose_score {
    size_t inliers;
    double gain; /* the sum of 1 - (miss / threshold)² over the inliers */
} pose_score;

/* Geman and McClure's loss, which halves the weight of a miss of 0.64 scale, flat beyond `cut`. */
typedef struct robust_loss {
    double scale_rad;
    double cut_rad;
    const double *trust; /* a factor for each row, or NULL */
} robust_loss;

/* A loss over all rows, to second order in (w, v). */
typedef struct pose_model {
    double hessian[21]; /* the lower triangle, by rows */
    double gradient[6];
    double inlier_cost; /* of the rows inside the cut */
    double inliers;     /* their summed trust */
} pose_model;

/* How much the inliers tell about one direction in (w, v). */
typedef struct pose_evidence {
    double information; /* the squared slopes of their misses along it, each up to a cap */
    double baseline;    /* the mean length of their baselines */
} pose_evidence;

/* Passes over all rows for one pose, a row a lane. */
typedef struct pose_passes {
    /* Gives up, with a score of zero, once the pose is unlikely to have `share` of inliers. */
    pose_score (*screen)(const lane_columns *rows, const raygem_pose *pose, double threshold_rad,
                         double share);
    /* Writes the padding too. */
    void (*squared_misses)(const lane_columns *rows, const raygem_pose *pose, double *misses);
    void (*model)(const lane_columns *rows, const raygem_pose *pose, robust_loss loss,
                  pose_model *model);
    /* Writes less than 1 where a row's leverage g' inverse(H) g exceeds `usual`. */
    void (*trust)(const lane_columns *rows, const raygem_pose *pose, const double *hessian_factors,
                  double usual, double *trust);
    pose_evidence (*evidence)(const lane_columns *rows, const raygem_pose *pose,
                              double threshold_rad, const double *direction, double cap);
} pose_passes;

/* The random part of a six-ray solver's start: see six_ray_start(). */
typedef struct pose_guess {
    float jolt[4];
    float length;
} pose_guess;

/* The minimal solvers take a sample a lane and return how many poses they wrote. */
typedef size_t six_ray_solver(const lane_columns *rows, const size_t *samples,
                              const pose_guess *guesses, size_t count, int steps,
                              double threshold_rad, raygem_pose *poses);
typedef size_t five_plus_one_solver(const lane_columns *rows, const size_t *samples, size_t count,
                                    double threshold_rad, raygem_pose *poses);

/* The public stages, a hypothesis a lane. */
typedef void linear_solver(const lane_columns *rows, const size_t *samples, size_t sample_size,
                           size_t count, raygem_pose *poses);
typedef void pose_scorer(const lane_columns *rows, const raygem_pose *poses, size_t count,
                         double threshold_rad, size_t *inlier_counts, double *costs);

typedef enum lane_precision { IN_FLOAT, IN_DOUBLE, PRECISION_COUNT } lane_precision;

typedef struct pose_routines {
    const pose_passes *passes[PRECISION_COUNT];
    six_ray_solver *six_rays[PRECISION_COUNT];
    five_plus_one_solver *five_plus_one[PRECISION_COUNT];
    /* These are in double. */
    linear_solver *linear;
    pose_scorer *score;
} pose_routines;

/* Those of the instruction set in use. */
raygem_error raygem_choose_pose_routines(const pose_routines **routines);

#endif
