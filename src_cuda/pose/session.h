/* One pose problem's rows, stream and buffers on a device. */
#ifndef RAYGEM_CUDA_POSE_SESSION_H
#define RAYGEM_CUDA_POSE_SESSION_H

#include "blas.h"
#include "pose_backend.h"

typedef enum raygem_buffer {
    RAYGEM_BUFFER_ROWS,
    RAYGEM_BUFFER_SAMPLES,
    RAYGEM_BUFFER_POSES,
    RAYGEM_BUFFER_TALLIES,
    RAYGEM_BUFFER_INLIER_COUNTS,
    RAYGEM_BUFFER_COSTS,
    RAYGEM_BUFFER_BEST,
    RAYGEM_BUFFER_ROW_TERMS,
    RAYGEM_BUFFER_POSE_TERMS,
    RAYGEM_BUFFER_RESIDUALS,
    RAYGEM_BUFFER_COUNT
} raygem_buffer;

typedef struct raygem_session {
    int device;
    cudaStream_t stream;
    raygem_pose_columns rows; /* its columns are the device's */
    raygem_blas *blas;        /* NULL until scoring first needs it */
    void *buffers[RAYGEM_BUFFER_COUNT];
    size_t sizes[RAYGEM_BUFFER_COUNT];
} raygem_session;

raygem_error raygem_open_session(const raygem_pose_columns *rows,
                                 const raygem_pose_options *options, void **session);
raygem_error raygem_close_session(void *session, raygem_error outcome);

/* The rest need the session's device to be current. */

/* Makes a buffer at least `size` bytes long. Growing loses its contents. */
raygem_error raygem_reserve(raygem_session *session, raygem_buffer buffer, size_t size);

raygem_error raygem_upload(raygem_session *session, raygem_buffer to, const void *from,
                           size_t size);

/* Returns once the bytes are there. Does nothing if `to` is NULL. */
raygem_error raygem_download(const raygem_session *session, void *to, raygem_buffer from,
                             size_t size);

#endif
