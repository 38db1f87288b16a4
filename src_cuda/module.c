/* The module's one export, and the correction's two ways in. */
#include "correction/arrays.h"
#include "correction/kernels.h"
#include "correction/pipeline.h"
#include "cuda_module.h"
#include "devices.h"
#include "failure.h"
#include "pose/device_stages.h"

static int wants_any_output(const raygem_correct_job *job) {
    for (int i = 0; i < RAYGEM_OUTPUT_COUNT; i++) {
        if (job->outputs[i] != NULL) {
            return 1;
        }
    }
    return 0;
}

static raygem_error correct_device_arrays(const raygem_correct_job *job, int device) {
    for (int i = 0; i < RAYGEM_ARRAY_COUNT; i++) {
        RAYGEM_TRY(raygem_check_device_array(job, i, device));
    }
    return raygem_launch_correction(job, job->options.stream);
}

static raygem_error correct_on(const raygem_correct_job *job, int device) {
    if (job->count == 0 || !wants_any_output(job)) {
        return raygem_load_correction();
    }
    return job->options.memory == RAYGEM_MEMORY_DEVICE ? correct_device_arrays(job, device)
                                                       : raygem_correct_host_arrays(job);
}

static raygem_error correct(const raygem_correct_job *job) {
    raygem_device_visit visit;
    RAYGEM_TRY(raygem_enter_device(job->options.device, &visit));
    return raygem_leave_device(visit, correct_on(job, visit.device));
}

static raygem_error synchronize(int64_t device, void *stream) {
    raygem_device_visit visit;
    RAYGEM_TRY(raygem_enter_device(device, &visit));
    return raygem_leave_device(visit, raygem_check(cudaStreamSynchronize(stream), "on the stream"));
}

RAYGEM_API const raygem_cuda_module raygem_cuda_module_table = {
    .release = RAYGEM_CUDA_MODULE_RELEASE,
    .size = sizeof(raygem_cuda_module),
    .last_error = raygem_last_error,
    .find_devices = raygem_find_devices,
    .describe = raygem_describe_device,
    .correct = correct,
    .synchronize = synchronize,
    .pose = &raygem_device_pose_backend,
};
