/* The stages for rows that are used once: each prepares a problem, and frees it again. */
#include "problem.h"

static raygem_stage_options stage_options_of(const pose_call *call) {
    raygem_stage_options options = raygem_stage_defaults();
    options.should_stop = call->options.should_stop;
    options.context = call->options.context;
    return options;
}

raygem_error raygem_linear_poses(raygem_pose_kind kind, const double *rows, size_t row_count,
                                 const size_t *samples, size_t sample_size, size_t sample_count,
                                 const raygem_pose_options *options, raygem_pose *poses) {
    pose_call call;
    raygem_problem *problem = NULL;
    raygem_error error = raygem_begin_pose_call(kind, options, &call);
    call.options.row_thresholds_rad = NULL;
    error = error != RAYGEM_OK ? error : raygem_prepare_briefly(&call, rows, row_count, &problem);
    if (error == RAYGEM_OK) {
        const raygem_stage_options stage = stage_options_of(&call);
        error =
            raygem_problem_linear_poses(problem, samples, sample_size, sample_count, &stage, poses);
    }
    return raygem_close_prepared(problem, error);
}

raygem_error raygem_score_poses(raygem_pose_kind kind, const double *rows, size_t row_count,
                                const raygem_pose *poses, size_t pose_count,
                                const raygem_pose_options *options, size_t *inlier_counts,
                                double *costs) {
    pose_call call;
    raygem_problem *problem = NULL;
    raygem_error error = raygem_begin_pose_call(kind, options, &call);
    error = error != RAYGEM_OK ? error : raygem_check_threshold(&call);
    error = error != RAYGEM_OK ? error : raygem_prepare_briefly(&call, rows, row_count, &problem);
    error = error != RAYGEM_OK ? error : raygem_prepare_scoring(problem, pose_count);
    if (error == RAYGEM_OK) {
        const raygem_stage_options stage = stage_options_of(&call);
        error =
            raygem_problem_score_poses(problem, poses, pose_count, &stage, inlier_counts, costs);
    }
    return raygem_close_prepared(problem, error);
}
