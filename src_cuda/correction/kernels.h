/* What the host code may ask of the correction's kernels, on the current device. */
#ifndef RAYGEM_CUDA_CORRECTION_KERNELS_H
#define RAYGEM_CUDA_CORRECTION_KERNELS_H

#include <cuda_runtime_api.h>

#include "correct_job.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Queues a job that has at least one matrix and one output, all in reach of the device. */
raygem_error raygem_launch_correction(const raygem_correct_job *job, cudaStream_t stream);

/* Loads every kernel now. The driver would otherwise do so at each one's first launch, and may
 * wait for the device then. */
raygem_error raygem_load_correction(void);

/* Their parts. */
cudaError_t raygem_make_room_for_marks(const raygem_correct_job *job, cudaStream_t stream);
cudaError_t raygem_launch_common_route(const raygem_correct_job *job, cudaStream_t stream);
cudaError_t raygem_launch_rare_route(const raygem_correct_job *job, cudaStream_t stream);
cudaError_t raygem_load_common_route(void);
cudaError_t raygem_load_rare_route(void);

#ifdef __cplusplus
}
#endif

#endif
