/* Streams and events. */
#include <stdlib.h>

#include "queue.h"

/* The first are each device's legacy and per-thread streams; all threads share the latter. */
enum { DEFAULT_STREAMS = 2 * MOST_DEVICES, PER_THREAD_HANDLE = 2 };

stream_state streams[MOST_STREAMS] = {{.is_live = 1, .device = 0, .is_legacy = 1},
                                      {.is_live = 1, .device = 0, .is_blocking = 1},
                                      {.is_live = 1, .device = 1, .is_legacy = 1},
                                      {.is_live = 1, .device = 1, .is_blocking = 1}};

static const moment passed;
static const work nothing;

stream_state *stream_of(cudaStream_t handle) {
    if ((uintptr_t)handle <= PER_THREAD_HANDLE) {
        return &streams[2 * current_device + ((uintptr_t)handle == PER_THREAD_HANDLE)];
    }
    for (int i = DEFAULT_STREAMS; i < MOST_STREAMS; i++) {
        if (handle == &streams[i] && streams[i].is_live) {
            return handle;
        }
    }
    return NULL;
}

cudaError_t enqueue(cudaStream_t handle, work step) {
    stream_state *stream = stream_of(handle);
    if (stream == NULL || (step.blocks > 0 && stream->device != current_device)) {
        return cudaErrorInvalidResourceHandle;
    }
    if (!capture(stream, step)) {
        append(stream, step, passed);
    }
    return cudaSuccess;
}

static cudaError_t wait_for(moment goal) {
    counts.waits++;
    const cudaError_t status = forbid_in_capture();
    if (status == cudaSuccess) {
        run_until(goal);
    }
    return status;
}

cudaError_t wait_for_stream(cudaStream_t handle) {
    stream_state *stream = stream_of(handle);
    return stream != NULL ? wait_for(end_of(stream)) : cudaErrorInvalidResourceHandle;
}

cudaError_t wait_for_everything(void) {
    cudaError_t status = wait_for(passed);
    for (int i = 0; i < MOST_STREAMS && status == cudaSuccess; i++) {
        if (streams[i].queued > 0) {
            status = wait_for(end_of(&streams[i]));
        }
    }
    return status;
}

static cudaError_t create_stream(cudaStream_t *handle, unsigned flags) {
    for (int i = DEFAULT_STREAMS; i < MOST_STREAMS; i++) {
        if (!streams[i].is_live && streams[i].queued == 0) {
            streams[i] = (stream_state){.is_live = 1,
                                        .device = current_device,
                                        .is_blocking = (flags & cudaStreamNonBlocking) == 0};
            *handle = &streams[i];
            counts.allocations++;
            counts.live_allocations++;
            return cudaSuccess;
        }
    }
    return cudaErrorMemoryAllocation;
}

static cudaError_t destroy_stream(cudaStream_t handle) {
    if (handle == NULL || stream_of(handle) != handle) {
        return cudaErrorInvalidResourceHandle;
    }
    handle->is_live = 0;
    counts.live_allocations--;
    return cudaSuccess;
}

static cudaError_t reset(void) {
    free_memory_of(current_device);
    for (int i = DEFAULT_STREAMS; i < MOST_STREAMS; i++) {
        if (streams[i].is_live && streams[i].device == current_device) {
            (void)destroy_stream(&streams[i]);
        }
    }
    return cudaSuccess;
}

static cudaError_t query(const stream_state *stream) {
    if (stream == NULL) {
        return cudaErrorInvalidResourceHandle;
    }
    return stream->queued > 0 ? cudaErrorNotReady : cudaSuccess;
}

static cudaError_t create_event(cudaEvent_t *event) {
    *event = calloc(1, sizeof **event);
    counts.allocations++;
    counts.live_allocations++;
    return cudaSuccess;
}

static cudaError_t destroy_event(cudaEvent_t event) {
    free(event);
    counts.live_allocations--;
    return cudaSuccess;
}

static cudaError_t order_after(stream_state *stream, moment awaited) {
    if (stream == NULL) {
        return cudaErrorInvalidResourceHandle;
    }
    append(stream, nothing, awaited);
    return cudaSuccess;
}

static cudaError_t record(cudaEvent_t event, stream_state *stream) {
    const cudaError_t status = order_after(stream, passed);
    *event = end_of(stream);
    return status;
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *stream, unsigned flags) {
    return RUNTIME_CALL(create_stream(stream, flags));
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned flags) {
    return RUNTIME_CALL(flags == 0 ? order_after(stream_of(stream), *event)
                                   : cudaErrorInvalidValue);
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t *event, unsigned flags) {
    (void)flags;
    return RUNTIME_CALL(create_event(event));
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
    return RUNTIME_CALL(record(event, stream_of(stream)));
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
    return RUNTIME_CALL(wait_for_stream(stream));
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    return RELEASING_CALL(destroy_stream(stream));
}
cudaError_t cudaStreamQuery(cudaStream_t stream) { return RUNTIME_CALL(query(stream_of(stream))); }
cudaError_t cudaEventDestroy(cudaEvent_t event) { return RELEASING_CALL(destroy_event(event)); }
cudaError_t cudaEventSynchronize(cudaEvent_t event) { return RUNTIME_CALL(wait_for(*event)); }
cudaError_t cudaDeviceReset(void) { return RUNTIME_CALL(reset()); }
cudaError_t cudaDeviceSynchronize(void) { return RUNTIME_CALL(wait_for_everything()); }

cudaError_t emulator_queue(void (*run)(const void *context), const void *context, size_t size,
                           cudaStream_t stream) {
    return RUNTIME_CALL(enqueue(stream, (work){run, context, size, 0, 0}));
}
