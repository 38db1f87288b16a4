/* One pose problem, made ready for the search, the refinement and the diagnosis. */
#ifndef RAYGEM_SRC_POSE_PREPARE_PROBLEM_H
#define RAYGEM_SRC_POSE_PREPARE_PROBLEM_H

#include <math.h>

#include "backend/error.h"
#include "groups.h"
#include "order.h"
#include "pose/tuning.h"

/* A checked call, with the code that serves it. */
typedef struct pose_call {
    const pose_kind *kind;
    raygem_pose_options options;
    const pose_routines *routines;
    const raygem_pose_backend *backend;
} pose_call;

/* What the caller gave for one problem. All but the rows may be NULL. */
typedef struct pose_input {
    const double *rows;
    size_t row_count;
    const double *thresholds_rad;
    const double *qualities;
    const raygem_pose *first_pose;
} pose_input;

/* The rows in one precision, with the code that reads them. */
typedef struct pose_view {
    lane_precision precision;
    const precision_routines *routines;
    const pose_passes *passes;
    lane_columns rows;
} pose_view;

/* Poses are in the working frames from here on. */
struct pose_problem {
    const pose_call *call;
    const pose_kind *kind;
    double threshold_rad; /* the common one: see sharpness_column() */
    double finest_threshold_rad;
    size_t fewest_inliers; /* that the caller wants, among the caller's rows */
    double least_share;    /* the same, as a share */
    random_bits random;
    row_order order;
    working_columns rows;
    row_groups groups;
    pose_view exact;
    pose_view fast; /* in float, unless a threshold is too fine for that */
    uint8_t *tiers; /* the highest tier of quality that each row is in; NULL without qualities */
    size_t tier_count;

    /* A float for each row, in one block with the float columns. */
    float *evidence;
    float *weights;              /* the evidence, less the rows of an overlay that stands still */
    float *misses;               /* under the pose that was measured last: see pose_passes */
    float *other_misses, *spare; /* for anyone's use */
    float *still_misses;         /* under the identity, if still_evidence is not zero */
    float *search_weights;
    float *trust, *fit_weights; /* of the latest final fit */
    float *float_columns;

    double chance; /* that a wrong match fits the pose under judgement */
    double still_evidence;
    int has_overlay;
};

/* With fewer than FEWEST_ROWS distinct rows only `order` is filled in. Close the problem whether or
 * not this fails. */
raygem_error raygem_open_problem(const pose_call *call, const pose_input *input, pose_problem *p);
void raygem_close_problem(pose_problem *p);

/* The first row with a NaN, an infinity or a zero direction, or else `count`. */
static inline size_t first_invalid_row(const pose_call *call, const double *rows, size_t count) {
    return call->routines->preparing->first_invalid(given_rows_of(call->kind, rows, count));
}

/* A row of the group that has most of the inliers in p->misses. */
size_t raygem_main_row(const pose_problem *p);

static inline double widened(const pose_problem *p, double thresholds) {
    return thresholds * p->threshold_rad < M_PI_2 ? thresholds * p->threshold_rad : M_PI_2;
}

static inline void measure_misses(const pose_problem *p, const pose_view *view,
                                  const raygem_pose *pose, float *misses) {
    view->passes->misses(&view->rows, pose, p->threshold_rad, misses);
}

static inline pose_score screen_pose(const pose_problem *p, const float *weights,
                                     const raygem_pose *pose, double thresholds, double share) {
    return p->fast.passes->screen(&p->fast.rows, weights, pose, widened(p, thresholds), share);
}

static inline pose_score score_pose(const pose_problem *p, const raygem_pose *pose) {
    return screen_pose(p, p->weights, pose, 1, 0);
}

/* `limit` is in squared thresholds, as misses are. */
static inline size_t count_within(const pose_view *view, const float *misses, float limit) {
    uint32_t within = 0;
    for (size_t i = 0; i < view->rows.count; i++) {
        within += misses[i] < limit;
    }
    return within;
}

/* The summed weights of the rows that miss by less than `limit`. INFINITY takes in all. */
static inline double weight_within(const pose_problem *p, const float *weights, const float *misses,
                                   float limit) {
    float within = 0;
#pragma omp simd reduction(+ : within)
    for (size_t i = 0; i < p->rows.count; i++) {
        const float weight = weights[i];
        within += misses[i] < limit ? weight : 0;
    }
    return within;
}

#endif
