/* The passes over all rows, compiled for each kind of row. */
#include "fitting_passes.h"
#include "judging_passes.h"
#include "scoring_passes.h"

#define DEFINE_PASSES(kind)                                                                        \
    static pose_score screen_##kind(const lane_columns *rows, const float *weights,                \
                                    const raygem_pose *pose, double threshold_rad, double share) { \
        return screen(kind, rows, weights, pose, threshold_rad, share);                            \
    }                                                                                              \
    static void misses_##kind(const lane_columns *rows, const raygem_pose *pose,                   \
                              double threshold_rad, float *out) {                                  \
        put_misses(kind, rows, pose, threshold_rad, out);                                          \
    }                                                                                              \
    static void model_##kind(const lane_columns *rows, const raygem_pose *pose,                    \
                             const robust_loss *loss, pose_model *out) {                           \
        put_model(kind, rows, pose, loss, out);                                                    \
    }                                                                                              \
    static void leverages_##kind(const lane_columns *rows, const raygem_pose *pose,                \
                                 const double *factors, float *out) {                              \
        put_leverages(kind, rows, pose, factors, out);                                             \
    }                                                                                              \
    static void steepness_##kind(const lane_columns *rows, const raygem_pose *pose, float *out) {  \
        put_steepness(kind, rows, pose, out);                                                      \
    }                                                                                              \
    static void moments_##kind(const lane_columns *rows, const raygem_pose *pose,                  \
                               const robust_loss *loss, const float *trust, fit_moments *out) {    \
        put_moments(kind, rows, pose, loss, trust, out);                                           \
    }                                                                                              \
    static void support_##kind(const lane_columns *rows, const raygem_pose *pose,                  \
                               const robust_loss *loss, support_query query, pose_support *out) {  \
        put_support(kind, rows, pose, loss, query, out);                                           \
    }

#define PASSES(kind)                                                                               \
    [kind] = {screen_##kind,    misses_##kind,  model_##kind,  leverages_##kind,                   \
              steepness_##kind, moments_##kind, support_##kind},

#define EACH_KIND(X) X(RAYGEM_RELATIVE_POSE) X(RAYGEM_ABSOLUTE_POSE) X(RAYGEM_POINT_POSE)

EACH_KIND(DEFINE_PASSES)

const pose_passes RAYGEM_ISA_SYMBOL(pose_passes)[KIND_COUNT] = {EACH_KIND(PASSES)};
