/* The correction, of host buffers or at device addresses. */
#include "numpy_api.h"

/* The order in which the package passes a call's arrays. It may leave off the last ones. */
enum { MATRICES, STARTS, MATRIX, ROTATION, TRANSLATION, DISTANCE, SCALE, GAP, ITERATIONS, STATUS };
enum { ARRAY_COUNT = STATUS + 1 };

/* Ctrl-C is noticed between chunks, which are sized for a thread or a GPU to take a fraction of a
 * second. Results do not depend on where a batch is cut. */
enum { DESCENT_CHUNK = 1 << 13, CERTIFIED_CHUNK = 1 << 17, CUDA_CHUNK = 1 << 22 };

typedef struct correction {
    size_t real_size, count;
    void *arrays[ARRAY_COUNT];
    raygem_correct_options options;
} correction;

static size_t item_size(const correction *job, int array) {
    static const size_t reals[] = {36, 9, 36, 9, 3, 1, 1, 1};
    if (array >= ITERATIONS) {
        return array == STATUS ? sizeof(uint8_t) : sizeof(uint32_t);
    }
    return reals[array] * job->real_size;
}

static bool read_options(PyObject *values, raygem_correct_options *options) {
    static const char *const methods[] = {"certified", "descent", NULL};
    PyObject *method, *up_to_scale, *tolerance, *max_iterations, *backend, *threads;
    *options = raygem_correct_defaults();
    int method_index = (int)options->method;
    if (!PyArg_UnpackTuple(values, "options", 6, 6, &method, &up_to_scale, &tolerance,
                           &max_iterations, &backend, &threads) ||
        !read_choice(method, "method", methods, &method_index)) {
        return false;
    }
    options->method = (raygem_method)method_index;
    options->up_to_scale = PyObject_IsTrue(up_to_scale);
    return options->up_to_scale >= 0 && read_real(tolerance, "tolerance", &options->tolerance) &&
           read_int(max_iterations, "max_iterations", &options->max_iterations) &&
           read_backend(backend, &options->backend) &&
           read_int(threads, "threads", &options->threads);
}

#define OUTPUTS(type, at)                                                                          \
    &(type) {                                                                                      \
        sizeof(type), (at)[MATRIX], (at)[ROTATION], (at)[TRANSLATION], (at)[DISTANCE],             \
            (at)[SCALE], (at)[GAP], (at)[ITERATIONS], (at)[STATUS]                                 \
    }

static raygem_error correct_range(const correction *job, size_t first, size_t count) {
    void *at[ARRAY_COUNT];
    for (int i = 0; i < ARRAY_COUNT; i++) {
        at[i] = job->arrays[i] ? (char *)job->arrays[i] + first * item_size(job, i) : NULL;
    }
    if (job->real_size == sizeof(float)) {
        return raygem_correct_f32(at[MATRICES], at[STARTS], count, OUTPUTS(raygem_outputs_f32, at),
                                  &job->options);
    }
    return raygem_correct_f64(at[MATRICES], at[STARTS], count, OUTPUTS(raygem_outputs_f64, at),
                              &job->options);
}

static size_t chunk_size(const raygem_correct_options *options) {
    if (options->backend == RAYGEM_BACKEND_CUDA) {
        return CUDA_CHUNK;
    }
    const int asked = options->threads, usual = raygem_default_threads();
    const size_t threads = asked > 0 && asked < usual ? asked : usual;
    return threads * (options->method == RAYGEM_METHOD_DESCENT ? DESCENT_CHUNK : CERTIFIED_CHUNK);
}

static raygem_error correct_in_chunks(const correction *job, library_call *call) {
    if (job->count <= DESCENT_CHUNK) {
        return correct_range(job, 0, job->count);
    }
    const size_t chunk = chunk_size(&job->options);
    raygem_error error = RAYGEM_OK;
    for (size_t first = 0; first < job->count && !error && !interrupted(call); first += chunk) {
        error = correct_range(job, first, job->count - first < chunk ? job->count - first : chunk);
    }
    return error;
}

static PyObject *correct(PyObject *Py_UNUSED(module), PyObject *arguments) {
    correction job = {0};
    PyObject *arrays, *options;
    if (!PyArg_ParseTuple(arguments, "nnO!O", &job.real_size, &job.count, &PyTuple_Type, &arrays,
                          &options) ||
        !read_options(options, &job.options)) {
        return NULL;
    }
    library_call call;
    begin_call(&call);
    for (int i = 0; i < ARRAY_COUNT && i < PyTuple_Size(arrays); i++) {
        PyObject *array = PyTuple_GetItem(arrays, i);
        const size_t size = item_size(&job, i);
        job.arrays[i] = i < MATRIX ? (void *)borrow_input(&call, array, job.count, size)
                                   : borrow_output(&call, array, job.count, size);
    }
    return end_call(&call, release_gil(&call) ? correct_in_chunks(&job, &call) : RAYGEM_OK);
}

static bool are_plain_matrices(PyObject *object) {
    if (!is_plain_array(object, NPY_DOUBLE) && !is_plain_array(object, NPY_FLOAT)) {
        return false;
    }
    PyArrayObject *array = (PyArrayObject *)object;
    const int axes = PyArray_NDIM(array);
    return axes >= 2 && PyArray_DIM(array, axes - 2) == 6 && PyArray_DIM(array, axes - 1) == 6;
}

static bool can_write_directly(PyArrayObject *out, PyArrayObject *a) {
    const uintptr_t to = (uintptr_t)PyArray_DATA(out), from = (uintptr_t)PyArray_DATA(a);
    return PyArray_ISWRITEABLE(out) && PyArray_TYPE(out) == PyArray_TYPE(a) &&
           PyArray_SAMESHAPE(out, a) &&
           (to == from || (to > from ? to - from : from - to) >= (uintptr_t)PyArray_NBYTES(a));
}

/* nearest_plain(a, out, options) serves arrays that need no conversion, as the package's checks
 * take several times as long as one matrix. For all others it gives None, and the package converts
 * them or names their fault. */
static PyObject *nearest_plain(PyObject *Py_UNUSED(module), PyObject *const *arguments,
                               Py_ssize_t count) {
    if (count != 3) {
        return PyErr_Format(PyExc_TypeError, "nearest_plain takes 3 arguments, not %zd", count);
    }
    PyArrayObject *a = (PyArrayObject *)arguments[0];
    PyObject *out = arguments[1];
    if (!are_plain_matrices(arguments[0]) ||
        (out != Py_None &&
         !(are_plain_matrices(out) && can_write_directly((PyArrayObject *)out, a)))) {
        return Py_NewRef(Py_None);
    }
    correction job = {(size_t)PyArray_ITEMSIZE(a), .count = (size_t)PyArray_SIZE(a) / 36};
    if (!read_options(arguments[2], &job.options)) {
        return NULL;
    }
    out = out != Py_None ? Py_NewRef(out)
                         : PyArray_SimpleNew(PyArray_NDIM(a), PyArray_DIMS(a), PyArray_TYPE(a));
    if (out == NULL) {
        return NULL;
    }
    job.arrays[MATRICES] = PyArray_DATA(a);
    job.arrays[MATRIX] = PyArray_DATA((PyArrayObject *)out);
    library_call call;
    begin_call(&call);
    release_gil(&call);
    PyObject *none = end_call(&call, correct_in_chunks(&job, &call));
    Py_DECREF(none ? none : out);
    return none ? out : NULL;
}

static PyObject *correct_on_device(PyObject *Py_UNUSED(module), PyObject *arguments) {
    correction job = {0};
    PyObject *addresses, *options, *stream;
    int device, wait;
    if (!PyArg_ParseTuple(arguments, "nnO!OiOp", &job.real_size, &job.count, &PyTuple_Type,
                          &addresses, &options, &device, &stream, &wait) ||
        !read_options(options, &job.options)) {
        return NULL;
    }
    job.options.memory = RAYGEM_MEMORY_DEVICE;
    job.options.device = device;
    job.options.stream = PyLong_AsVoidPtr(stream);
    for (int i = 0; i < ARRAY_COUNT && i < PyTuple_Size(addresses); i++) {
        job.arrays[i] = PyLong_AsVoidPtr(PyTuple_GetItem(addresses, i));
    }
    if (PyErr_Occurred()) {
        return NULL;
    }
    PyThreadState *thread = PyEval_SaveThread();
    raygem_error error = correct_range(&job, 0, job.count);
    if (error == RAYGEM_OK && wait) {
        error = raygem_synchronize(device, job.options.stream);
    }
    PyEval_RestoreThread(thread);
    return none_or_raise(error);
}

PyMethodDef correction_functions[] = {
    {"correct", correct, METH_VARARGS, NULL},
    {"nearest_plain", (PyCFunction)(void (*)(void))nearest_plain, METH_FASTCALL, NULL},
    {"correct_on_device", correct_on_device, METH_VARARGS, NULL},
    {0},
};
