/* A prepared problem's rows on a device. */
#ifndef RAYGEM_CUDA_POSE_SESSION_H
#define RAYGEM_CUDA_POSE_SESSION_H

#include <pthread.h>

#include "pose_backend.h"
#include "workspace.h"

typedef struct raygem_session {
    int device;
    raygem_pose_columns rows; /* its columns are the device's */
    float *row_terms;         /* in the same allocation */

    /* Calls on device arrays return while their work goes on, so their workspace stays here. */
    int has_queued_work;
    raygem_workspace *held;
    cudaStream_t held_for;
    pthread_t held_by;
} raygem_session;

raygem_error raygem_open_session(const raygem_pose_columns *rows, int64_t device, void **session);
raygem_error raygem_close_session(void *session, raygem_error outcome);

/* Makes session->held ready for work on a stream of the caller's, with at least `size` bytes on the
 * device. It waits only if the buffer must grow, or the last such work was on another stream. */
raygem_error raygem_hold_workspace(raygem_session *session, cudaStream_t stream, size_t size);

#endif
