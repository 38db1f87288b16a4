/* The choice of a back end. */
#include <stdio.h>

#include "correct_job.h"
#include "error.h"
#include "isa.h"

static raygem_error no_cuda(void) {
    return raygem_fail(RAYGEM_ERROR_UNAVAILABLE, "this build has no CUDA module");
}

raygem_error raygem_describe_backend(raygem_backend backend, char *text, size_t size) {
    size_t isa;
    const raygem_error error = backend == RAYGEM_BACKEND_CUDA ? no_cuda() : raygem_isa_index(&isa);
    if (text != NULL && error != RAYGEM_OK) {
        snprintf(text, size, "%s", raygem_last_error());
    } else if (text != NULL) {
        snprintf(text, size, "%s, %d threads", raygem_isa(), raygem_default_threads());
    }
    return error;
}

raygem_error raygem_dispatch_correct(const raygem_correct_job *job) {
    if (job->options.backend == RAYGEM_BACKEND_CUDA ||
        job->options.memory == RAYGEM_MEMORY_DEVICE) {
        return no_cuda();
    }
    return raygem_cpu_correct(job);
}
