#include "session.h"

#include <stdlib.h>

#include "devices.h"
#include "failure.h"
#include "kernels.h"

static raygem_error wait_for_device(void) {
    return raygem_check(cudaDeviceSynchronize(), "during a pose stage");
}

raygem_error raygem_hold_workspace(raygem_session *session, cudaStream_t stream, size_t size) {
    /* This one handle means another stream in each thread. */
    const int is_same_stream =
        stream == session->held_for &&
        (stream != cudaStreamPerThread || pthread_equal(session->held_by, pthread_self()));
    if (session->held == NULL) {
        RAYGEM_TRY(raygem_take_workspace(session->device, &session->held));
    } else if (!is_same_stream || size > session->held->on_device.size) {
        RAYGEM_TRY(wait_for_device());
    }
    session->held_for = stream;
    session->held_by = pthread_self();
    return raygem_reserve_workspace(session->held, size, 0);
}

static raygem_error send_rows(raygem_session *session, const double *columns, size_t size,
                              cudaStream_t stream) {
    RAYGEM_TRY(raygem_copy_to_device((void *)session->rows.columns, columns, size, stream));
    const raygem_score_job job = {.rows = session->rows, .row_terms = session->row_terms};
    RAYGEM_TRY(raygem_check(raygem_launch_row_terms(&job, stream), "to launch a pose kernel"));
    return raygem_check(cudaStreamSynchronize(stream), "to take the rows");
}

static raygem_error take_rows(raygem_session *session, const raygem_pose_columns *rows) {
    const size_t columns_size = RAYGEM_COLUMN_COUNT * rows->stride * sizeof(double);
    void *memory;
    RAYGEM_TRY(raygem_check(
        cudaMalloc(&memory, columns_size + RAYGEM_ROW_TERMS * rows->count * sizeof(float)),
        "to allocate device memory"));
    session->rows = *rows;
    session->rows.columns = memory;
    session->row_terms = (float *)((char *)memory + columns_size);
    raygem_workspace *room;
    raygem_error error = raygem_take_workspace(session->device, &room);
    error = error != RAYGEM_OK ? error : raygem_reserve_workspace(room, 1, 0);
    error =
        error != RAYGEM_OK ? error : send_rows(session, rows->columns, columns_size, room->stream);
    return raygem_put_back_workspace(room, error);
}

static raygem_error release(raygem_session *session, raygem_error error) {
    if (session->has_queued_work) {
        error = raygem_check_after(error, cudaDeviceSynchronize(), "during a pose stage");
    }
    error = raygem_put_back_workspace(session->held, error);
    if (session->rows.columns != NULL) {
        error = raygem_check_after(error, cudaFree((void *)session->rows.columns),
                                   "to free device memory");
    }
    free(session);
    return error;
}

raygem_error raygem_open_session(const raygem_pose_columns *rows, int64_t device, void **session) {
    raygem_device_visit visit;
    RAYGEM_TRY(raygem_enter_device(device, &visit));
    raygem_session *opened = calloc(1, sizeof *opened);
    if (opened == NULL) {
        return raygem_leave_device(visit, raygem_fail(RAYGEM_ERROR_MEMORY, "out of memory"));
    }
    opened->device = visit.device;
    opened->rows.kind = rows->kind;
    const raygem_error error =
        raygem_leave_device(visit, rows->count > 0 ? take_rows(opened, rows) : RAYGEM_OK);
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
