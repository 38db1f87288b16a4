/* The stages of a prepared problem on device arrays, which come as addresses. */
#include "binding.h"

typedef struct place {
    int device, must_wait;
    void *stream;
} place;

static int read_address(PyObject *number, void *address) {
    *(void **)address = PyLong_AsVoidPtr(number);
    return PyErr_Occurred() == NULL;
}

static int read_place(PyObject *tuple, void *to) {
    place *p = to;
    return PyArg_ParseTuple(tuple, "iO&p", &p->device, read_address, &p->stream, &p->must_wait);
}

static raygem_stage_options options_at(place where) {
    raygem_stage_options options = raygem_stage_defaults();
    options.memory = RAYGEM_MEMORY_DEVICE;
    options.stream = where.stream;
    return options;
}

static PyObject *conclude(raygem_error error, place where, PyThreadState *thread) {
    if (error == RAYGEM_OK && where.must_wait) {
        error = raygem_synchronize(where.device, where.stream);
    }
    PyEval_RestoreThread(thread);
    return none_or_raise(error);
}

static PyObject *linear_poses_on_device(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const prepared_problem *p;
    size_t count, size;
    void *samples, *rotations, *translations;
    place where;
    if (!PyArg_ParseTuple(arguments, "O&nn(O&O&O&)O&", read_prepared, &p, &count, &size,
                          read_address, &samples, read_address, &rotations, read_address,
                          &translations, read_place, &where)) {
        return NULL;
    }
    const raygem_stage_options options = options_at(where);
    PyThreadState *thread = PyEval_SaveThread();
    return conclude(raygem_problem_linear_split(p->problem, samples, size, count, &options,
                                                rotations, translations),
                    where, thread);
}

static PyObject *score_poses_on_device(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const prepared_problem *p;
    size_t count;
    void *rotations, *translations, *inlier_counts, *costs;
    place where;
    if (!PyArg_ParseTuple(arguments, "O&n(O&O&O&O&)O&", read_prepared, &p, &count, read_address,
                          &rotations, read_address, &translations, read_address, &inlier_counts,
                          read_address, &costs, read_place, &where)) {
        return NULL;
    }
    const raygem_stage_options options = options_at(where);
    PyThreadState *thread = PyEval_SaveThread();
    return conclude(raygem_problem_score_split(p->problem, rotations, translations, count, &options,
                                               inlier_counts, costs),
                    where, thread);
}

PyMethodDef problem_cuda_functions[] = {
    {"linear_poses_on_device", linear_poses_on_device, METH_VARARGS, NULL},
    {"score_poses_on_device", score_poses_on_device, METH_VARARGS, NULL},
    {0},
};
