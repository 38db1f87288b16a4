/* The stages of a prepared problem, as raygem_pose_backend has them. */
#ifndef RAYGEM_CUDA_POSE_DEVICE_STAGES_H
#define RAYGEM_CUDA_POSE_DEVICE_STAGES_H

#include "pose_backend.h"

raygem_error raygem_device_linear(void *session, const size_t *samples, size_t sample_size,
                                  size_t sample_count, const raygem_stage_options *options,
                                  raygem_pose_arrays poses);

raygem_error raygem_device_score(void *session, raygem_pose_arrays poses, size_t pose_count,
                                 const raygem_stage_options *options, size_t *inlier_counts,
                                 double *costs);

#endif
