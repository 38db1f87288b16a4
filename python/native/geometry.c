/* The helpers of geometry.h. Each takes the size of a real, a count, its inputs and its outputs. */
#include "binding.h"

enum { MOST_ARRAYS = 3 };

/* Ctrl-C is noticed between chunks. */
enum { CHUNK = 1 << 16 };

typedef struct helper {
    int input_count;
    size_t reals[MOST_ARRAYS];
    raygem_error (*run)(bool single, void *const *arrays, size_t count);
} helper;

static PyObject *call_helper(helper function, PyObject *arguments) {
    size_t real_size, count;
    PyObject *objects[MOST_ARRAYS] = {Py_None, Py_None, Py_None};
    if (!PyArg_ParseTuple(arguments, "nnOO|O", &real_size, &count, &objects[0], &objects[1],
                          &objects[2])) {
        return NULL;
    }
    library_call call;
    begin_call(&call);
    void *arrays[MOST_ARRAYS];
    for (int i = 0; i < MOST_ARRAYS; i++) {
        const size_t size = function.reals[i] * real_size;
        arrays[i] = i < function.input_count ? (void *)borrow_input(&call, objects[i], count, size)
                                             : borrow_output(&call, objects[i], count, size);
    }
    release_gil(&call);
    raygem_error error = RAYGEM_OK;
    for (size_t first = 0; first < count && !error && !interrupted(&call); first += CHUNK) {
        void *at[MOST_ARRAYS];
        for (int i = 0; i < MOST_ARRAYS; i++) {
            at[i] = arrays[i] ? (char *)arrays[i] + first * function.reals[i] * real_size : NULL;
        }
        const size_t left = count - first;
        error = function.run(real_size == sizeof(float), at, left < CHUNK ? left : CHUNK);
    }
    return end_call(&call, error);
}

static raygem_error run_matrix_from_pose(bool single, void *const *at, size_t count) {
    return single ? raygem_matrix_from_pose_f32(at[0], at[1], count, at[2])
                  : raygem_matrix_from_pose_f64(at[0], at[1], count, at[2]);
}

static raygem_error run_pose_from_matrix(bool single, void *const *at, size_t count) {
    return single ? raygem_pose_from_matrix_f32(at[0], count, at[1], at[2])
                  : raygem_pose_from_matrix_f64(at[0], count, at[1], at[2]);
}

static raygem_error run_line_from_ray(bool single, void *const *at, size_t count) {
    return single ? raygem_line_from_ray_f32(at[0], count, at[1])
                  : raygem_line_from_ray_f64(at[0], count, at[1]);
}

static raygem_error run_nearest_central(bool single, void *const *at, size_t count) {
    return single ? raygem_nearest_central_f32(at[0], count, at[1])
                  : raygem_nearest_central_f64(at[0], count, at[1]);
}

static PyObject *matrix_from_pose(PyObject *Py_UNUSED(module), PyObject *arguments) {
    return call_helper((helper){2, {9, 3, 36}, run_matrix_from_pose}, arguments);
}

static PyObject *pose_from_matrix(PyObject *Py_UNUSED(module), PyObject *arguments) {
    return call_helper((helper){1, {36, 9, 3}, run_pose_from_matrix}, arguments);
}

static PyObject *line_from_ray(PyObject *Py_UNUSED(module), PyObject *arguments) {
    return call_helper((helper){1, {6, 6}, run_line_from_ray}, arguments);
}

static PyObject *nearest_central(PyObject *Py_UNUSED(module), PyObject *arguments) {
    return call_helper((helper){1, {9, 9}, run_nearest_central}, arguments);
}

PyMethodDef geometry_functions[] = {
    {"matrix_from_pose", matrix_from_pose, METH_VARARGS, NULL},
    {"pose_from_matrix", pose_from_matrix, METH_VARARGS, NULL},
    {"line_from_ray", line_from_ray, METH_VARARGS, NULL},
    {"nearest_central", nearest_central, METH_VARARGS, NULL},
    {0},
};
