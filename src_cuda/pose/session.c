#include "session.h"

#include <stdlib.h>

#include "devices.h"
#include "failure.h"

static raygem_error wait_for(const raygem_session *session) {
    return raygem_check(cudaStreamSynchronize(session->stream), "during a pose stage");
}

raygem_error raygem_reserve(raygem_session *session, raygem_buffer buffer, size_t size) {
    if (size <= session->sizes[buffer]) {
        return RAYGEM_OK;
    }
    void *memory = session->buffers[buffer];
    if (memory != NULL) {
        RAYGEM_TRY(wait_for(session));
        session->buffers[buffer] = NULL;
        session->sizes[buffer] = 0;
        RAYGEM_TRY(raygem_check(cudaFree(memory), "to free device memory"));
    }
    RAYGEM_TRY(raygem_check(cudaMalloc(&memory, size), "to allocate device memory"));
    session->buffers[buffer] = memory;
    session->sizes[buffer] = size;
    return RAYGEM_OK;
}

raygem_error raygem_upload(raygem_session *session, raygem_buffer to, const void *from,
                           size_t size) {
    RAYGEM_TRY(raygem_reserve(session, to, size));
    return raygem_check(
        cudaMemcpyAsync(session->buffers[to], from, size, cudaMemcpyHostToDevice, session->stream),
        "to copy to the device");
}

raygem_error raygem_download(const raygem_session *session, void *to, raygem_buffer from,
                             size_t size) {
    if (to == NULL) {
        return RAYGEM_OK;
    }
    RAYGEM_TRY(raygem_check(
        cudaMemcpyAsync(to, session->buffers[from], size, cudaMemcpyDeviceToHost, session->stream),
        "to copy from the device"));
    return wait_for(session);
}

static raygem_error take_rows(raygem_session *session, const raygem_pose_columns *rows) {
    cudaStream_t stream;
    RAYGEM_TRY(raygem_check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking),
                            "to create a stream"));
    session->stream = stream;
    const size_t numbers = (RAYGEM_ROW_SIZE - 1) * rows->stride + rows->count;
    RAYGEM_TRY(raygem_upload(session, RAYGEM_BUFFER_ROWS, rows->columns, numbers * sizeof(double)));
    session->rows = *rows;
    session->rows.columns = session->buffers[RAYGEM_BUFFER_ROWS];
    return RAYGEM_OK;
}

static raygem_error release(raygem_session *session, raygem_error error) {
    if (session->stream != NULL) {
        error = raygem_check_after(error, cudaStreamSynchronize(session->stream), "to finish");
        error = raygem_close_blas(session->blas, error);
        for (int i = 0; i < RAYGEM_BUFFER_COUNT; i++) {
            if (session->buffers[i] != NULL) {
                error = raygem_check_after(error, cudaFree(session->buffers[i]),
                                           "to free device memory");
            }
        }
        error =
            raygem_check_after(error, cudaStreamDestroy(session->stream), "to destroy a stream");
    }
    free(session);
    return error;
}

raygem_error raygem_open_session(const raygem_pose_columns *rows,
                                 const raygem_pose_options *options, void **session) {
    raygem_device_visit visit;
    RAYGEM_TRY(raygem_enter_device(options->device, &visit));
    raygem_session *opened = calloc(1, sizeof *opened);
    if (opened == NULL) {
        return raygem_leave_device(visit, raygem_fail(RAYGEM_ERROR_MEMORY, "out of memory"));
    }
    opened->device = visit.device;
    const raygem_error error = raygem_leave_device(visit, take_rows(opened, rows));
    if (error != RAYGEM_OK) {
        return release(opened, error);
    }
    *session = opened;
    return RAYGEM_OK;
}

raygem_error raygem_close_session(void *session, raygem_error outcome) {
    raygem_device_visit visit;
    const raygem_error error = raygem_enter_device(((raygem_session *)session)->device, &visit);
    if (error != RAYGEM_OK) {
        return release(session, error);
    }
    return raygem_leave_device(visit, release(session, outcome));
}
