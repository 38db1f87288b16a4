/* Queues the kernels and products of a scoring. */
#ifndef RAYGEM_CUDA_POSE_SCORING_H
#define RAYGEM_CUDA_POSE_SCORING_H

#include "session.h"

/* On the device. Either output may be NULL. */
typedef struct raygem_scores {
    raygem_pose_arrays poses;
    size_t pose_count;
    size_t *inlier_counts;
    double *costs;
} raygem_scores;

/* What a scoring needs at the start of its workspace's device buffer. */
size_t raygem_scoring_bytes(const raygem_session *session, size_t pose_count);

raygem_error raygem_queue_scoring(const raygem_session *session, raygem_scores scores,
                                  raygem_workspace *room, cudaStream_t stream);

#endif
