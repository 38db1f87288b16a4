/* Borrowed buffers, the GIL and Ctrl-C, for one call of the library. */
#include "binding.h"

#include <time.h>
#include <unistd.h>

/* Taking the GIL from a busy Python thread costs 5 ms, so it must stay rare. */
static const double poll_interval_s = 0.1;

void begin_call(library_call *call) {
    call->buffer_count = 0;
    call->failed = false;
    call->thread = NULL;
    call->next_poll_s = 0;
}

static void *borrow(library_call *call, PyObject *array, size_t count, size_t item_size,
                    int flags) {
    if (call->failed || array == Py_None) {
        return NULL;
    }
    Py_buffer *buffer = &call->buffers[call->buffer_count];
    if (PyObject_GetBuffer(array, buffer, flags) != 0) {
        call->failed = true;
        return NULL;
    }
    call->buffer_count++;
    size_t size;
    if (__builtin_mul_overflow(count, item_size, &size) || size != (size_t)buffer->len) {
        PyErr_Format(PyExc_ValueError, "an array has %zd bytes, not %zu items of %zu", buffer->len,
                     count, item_size);
        call->failed = true;
    }
    return buffer->buf;
}

const void *borrow_input(library_call *call, PyObject *array, size_t count, size_t item_size) {
    return borrow(call, array, count, item_size, PyBUF_SIMPLE);
}

void *borrow_output(library_call *call, PyObject *array, size_t count, size_t item_size) {
    return borrow(call, array, count, item_size, PyBUF_WRITABLE);
}

bool release_gil(library_call *call) {
    if (!call->failed) {
        call->thread = PyEval_SaveThread();
    }
    return !call->failed;
}

static bool is_time_to_poll(library_call *call) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const double now_s = (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
    if (now_s < call->next_poll_s) {
        return false;
    }
    const bool just_begun = call->next_poll_s == 0;
    call->next_poll_s = now_s + poll_interval_s;
    return !just_begun;
}

int interrupted(void *context) {
    library_call *call = context;
    /* Python handles signals on the main thread only. */
    if (!call->failed && is_time_to_poll(call) && gettid() == getpid()) {
        PyEval_RestoreThread(call->thread);
        call->failed = PyErr_CheckSignals() != 0;
        call->thread = PyEval_SaveThread();
    }
    return call->failed;
}

PyObject *end_call(library_call *call, raygem_error error) {
    if (call->thread != NULL) {
        PyEval_RestoreThread(call->thread);
    }
    for (int i = 0; i < call->buffer_count; i++) {
        PyBuffer_Release(&call->buffers[i]);
    }
    return call->failed ? NULL : none_or_raise(error);
}
