/* The module's pose stages, with the causes of their failures passed on. */
#include "cuda_module.h"

/* These functions are handed out only once the module is loaded. */
static const raygem_cuda_module *module(void) {
    const raygem_cuda_module *cuda;
    (void)raygem_load_cuda(&cuda);
    return cuda;
}

static raygem_error passed_on(raygem_error error) { return raygem_cuda_outcome(module(), error); }

static raygem_error open_session(const raygem_pose_columns *rows,
                                 const raygem_pose_options *options, void **session) {
    return passed_on(module()->pose->open(rows, options, session));
}

static raygem_error linear(void *session, const size_t *samples, size_t sample_size,
                           size_t sample_count, raygem_pose *poses) {
    return passed_on(module()->pose->linear(session, samples, sample_size, sample_count, poses));
}

static raygem_error score(void *session, const raygem_pose *poses, size_t pose_count,
                          size_t *inlier_counts, double *costs) {
    return passed_on(module()->pose->score(session, poses, pose_count, inlier_counts, costs));
}

static raygem_error best_linear(void *session, const size_t *samples, size_t sample_size,
                                size_t sample_count, raygem_pose *best) {
    return passed_on(
        module()->pose->best_linear(session, samples, sample_size, sample_count, best));
}

static raygem_error close_session(void *session, raygem_error outcome) {
    const raygem_error error = module()->pose->close(session, outcome);
    return outcome != RAYGEM_OK ? outcome : passed_on(error);
}

raygem_error raygem_cuda_pose_backend(const raygem_pose_backend **backend) {
    /* A copy for each thread, as the size of a round is the module's to fill in. */
    static _Thread_local raygem_pose_backend passing_on = {.open = open_session,
                                                           .linear = linear,
                                                           .score = score,
                                                           .best_linear = best_linear,
                                                           .close = close_session};
    const raygem_cuda_module *cuda;
    const raygem_error error = raygem_load_cuda(&cuda);
    if (error != RAYGEM_OK) {
        return error;
    }
    passing_on.round_size = cuda->pose->round_size;
    *backend = &passing_on;
    return passed_on(cuda->find_devices());
}
