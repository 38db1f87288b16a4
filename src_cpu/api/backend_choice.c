/* The choice of a back end. */
#include <stdio.h>

#include "backend/correct_job.h"
#include "backend/cuda_module.h"
#include "backend/error.h"
#include "machine/isa.h"

static raygem_error describe_cpu(char *text, size_t size) {
    size_t isa;
    const raygem_error error = raygem_isa_index(&isa);
    const int threads = raygem_default_threads();
    snprintf(text, size, "%s, %d thread%s", raygem_isa(), threads, threads == 1 ? "" : "s");
    return error;
}

static raygem_error describe_cuda(char *text, size_t size) {
    const raygem_cuda_module *cuda;
    const raygem_error error = raygem_load_cuda(&cuda);
    return error != RAYGEM_OK ? error : raygem_cuda_outcome(cuda, cuda->describe(text, size));
}

static raygem_error describe(raygem_backend backend, char *text, size_t size) {
    switch (backend) {
    case RAYGEM_BACKEND_AUTO:
    case RAYGEM_BACKEND_CPU:
        return describe_cpu(text, size);
    case RAYGEM_BACKEND_CUDA:
        return describe_cuda(text, size);
    default:
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "backend is not a raygem_backend");
    }
}

raygem_error raygem_describe_backend(raygem_backend backend, char *text, size_t size) {
    char line[RAYGEM_MESSAGE_SIZE];
    const raygem_error error = describe(backend, line, sizeof line);
    if (text != NULL) {
        snprintf(text, size, "%s", error == RAYGEM_OK ? line : raygem_last_error());
    }
    return error;
}

/* `auto` goes where the data are: the CPU corrects about as fast as PCIe could carry them. */
static int calls_for_cuda(const raygem_correct_options *options) {
    return options->backend == RAYGEM_BACKEND_CUDA || options->memory == RAYGEM_MEMORY_DEVICE;
}

raygem_error raygem_dispatch_correct(const raygem_correct_job *job) {
    if (!calls_for_cuda(&job->options)) {
        return raygem_cpu_correct(job);
    }
    const raygem_cuda_module *cuda;
    const raygem_error error = raygem_load_cuda(&cuda);
    return error != RAYGEM_OK ? error : raygem_cuda_outcome(cuda, cuda->correct(job));
}

raygem_error raygem_synchronize(int64_t device, void *stream) {
    if (device < -1) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "device must be a device ordinal or -1");
    }
    const raygem_cuda_module *cuda;
    const raygem_error error = raygem_load_cuda(&cuda);
    return error != RAYGEM_OK ? error
                              : raygem_cuda_outcome(cuda, cuda->synchronize(device, stream));
}
