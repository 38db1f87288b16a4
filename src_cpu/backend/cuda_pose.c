/* The module's pose functions, with the causes of their failures passed on. */
#include "cuda_module.h"

/* These functions are handed out only once the module is loaded. */
static const raygem_cuda_module *module(void) {
    const raygem_cuda_module *cuda;
    (void)raygem_load_cuda(&cuda);
    return cuda;
}

static raygem_error passed_on(raygem_error error) { return raygem_cuda_outcome(module(), error); }

static raygem_error after(raygem_error outcome, raygem_error error) {
    return outcome != RAYGEM_OK ? outcome : passed_on(error);
}

static raygem_error find_devices(void) {
    const raygem_cuda_module *cuda;
    const raygem_error error = raygem_load_cuda(&cuda);
    return error != RAYGEM_OK ? error : passed_on(cuda->find_devices());
}

static raygem_error open_session(const raygem_pose_columns *rows, int64_t device, void **session) {
    return passed_on(module()->pose.open(rows, device, session));
}

static raygem_error linear(void *session, const size_t *samples, size_t sample_size,
                           size_t sample_count, const raygem_stage_options *options,
                           raygem_pose_arrays poses) {
    return passed_on(
        module()->pose.linear(session, samples, sample_size, sample_count, options, poses));
}

static raygem_error score(void *session, raygem_pose_arrays poses, size_t pose_count,
                          const raygem_stage_options *options, size_t *inlier_counts,
                          double *costs) {
    return passed_on(
        module()->pose.score(session, poses, pose_count, options, inlier_counts, costs));
}

static raygem_error close_session(void *session, raygem_error outcome) {
    return after(outcome, module()->pose.close(session, outcome));
}

raygem_error raygem_cuda_pose_backend(const raygem_pose_backend **backend) {
    static const raygem_pose_backend passing_on = {open_session, linear, score, close_session};
    *backend = &passing_on;
    return find_devices();
}

static raygem_error open_queue(raygem_pose_kind kind, int64_t device, void **queue) {
    return passed_on(module()->search.open(kind, device, queue));
}

static raygem_error reserve_round(void *queue, size_t order_count, size_t data_size,
                                  raygem_round *round) {
    return passed_on(module()->search.reserve(queue, order_count, data_size, round));
}

static raygem_error start_round(void *queue) { return passed_on(module()->search.start(queue)); }
static raygem_error wait_for_round(void *queue) { return passed_on(module()->search.wait(queue)); }

static raygem_error close_queue(void *queue, raygem_error outcome) {
    return after(outcome, module()->search.close(queue, outcome));
}

raygem_error raygem_cuda_search_backend(raygem_search_backend *backend) {
    const raygem_error error = find_devices();
    if (error == RAYGEM_OK) {
        const raygem_search_backend *own = &module()->search;
        *backend = (raygem_search_backend){
            own->samples_on_host, own->first_round_samples, open_queue, reserve_round,
            start_round,          wait_for_round,           close_queue};
    }
    return error;
}
