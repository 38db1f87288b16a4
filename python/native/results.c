#include "results.h"

#include <string.h>

#include "numpy_api.h"

enum { FIELD_COUNT = 15 };

/* PoseResult, the tuple of its fields' names, and that of the members of PoseStatus. */
static PyObject *result_class, *field_names, *statuses;

static PyObject *register_pose_result(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *class, *names, *members;
    if (!PyArg_ParseTuple(arguments, "O!O!O!", &PyType_Type, &class, &PyTuple_Type, &names,
                          &PyTuple_Type, &members)) {
        return NULL;
    }
    if (PyTuple_Size(names) != FIELD_COUNT) {
        return PyErr_Format(PyExc_ValueError, "the extension fills %d fields", FIELD_COUNT);
    }
    result_class = Py_NewRef(class);
    field_names = Py_NewRef(names);
    statuses = Py_NewRef(members);
    return Py_NewRef(Py_None);
}

static PyObject *copy_to_array(const void *data, int type, int axes, npy_intp side) {
    PyArrayObject *array =
        (PyArrayObject *)PyArray_SimpleNew(axes, ((npy_intp[]){side, side}), type);
    if (array != NULL) {
        memcpy(PyArray_DATA(array), data, (size_t)PyArray_NBYTES(array));
    }
    return (PyObject *)array;
}

static PyObject *new_vector(const double *xyz) { return copy_to_array(xyz, NPY_DOUBLE, 1, 3); }

static PyObject *new_matrix(const double *entries, npy_intp side) {
    return copy_to_array(entries, NPY_DOUBLE, 2, side);
}

/* It sets the slots itself, as a frozen dataclass's __init__ is slow beside a small pose. */
static PyObject *new_result(const raygem_pose_result *result, const uint8_t *inlier_mask,
                            size_t row_count) {
    raygem_pose other;
    const bool ambiguous = raygem_other_pose(result, &other);
    PyObject *values[FIELD_COUNT] = {
        Py_XNewRef(PyTuple_GetItem(statuses, result->status)),
        new_matrix(result->pose.rotation, 3),
        new_vector(result->pose.translation),
        copy_to_array(inlier_mask, NPY_BOOL, 1, (npy_intp)row_count),
        PyLong_FromSize_t(result->inlier_count),
        new_matrix(result->essential, 6),
        new_matrix(result->covariance, 6),
        PyLong_FromSize_t(result->iterations),
        result->status == RAYGEM_POSE_INVALID_ROW ? PyLong_FromSize_t(result->invalid_row)
                                                  : Py_NewRef(Py_None),
        PyBool_FromLong(ambiguous),
        ambiguous ? new_matrix(other.rotation, 3) : Py_NewRef(Py_None),
        ambiguous ? new_vector(other.translation) : Py_NewRef(Py_None),
        PyBool_FromLong(raygem_pose_is_usable(result)),
        PyBool_FromLong(raygem_pose_is_pure_turn(result)),
        PyBool_FromLong(raygem_only_length_differs(result)),
    };
    PyObject *made = PyErr_Occurred() ? NULL : PyType_GenericAlloc((PyTypeObject *)result_class, 0);
    for (int i = 0; i < FIELD_COUNT; i++) {
        if (made != NULL &&
            PyObject_GenericSetAttr(made, PyTuple_GetItem(field_names, i), values[i]) != 0) {
            Py_CLEAR(made);
        }
        Py_XDECREF(values[i]);
    }
    return made;
}

static PyObject *new_results(const pose_outputs *outputs) {
    PyObject *list = PyList_New((Py_ssize_t)outputs->count);
    for (size_t i = 0; i < outputs->count && list != NULL; i++) {
        const size_t first = outputs->offsets[i], end = outputs->offsets[i + 1];
        PyObject *result =
            new_result(&outputs->results[i], outputs->inlier_mask + first, end - first);
        if (result == NULL || PyList_SetItem(list, (Py_ssize_t)i, result) != 0) {
            Py_CLEAR(list);
        }
    }
    return list;
}

pose_outputs allocate_outputs(library_call *call, PyObject *offset_array, size_t count,
                              size_t row_count) {
    pose_outputs outputs = {.count = offset_array == Py_None ? 1 : count, .row_count = row_count};
    outputs.offsets = borrow_input(call, offset_array, count + 1, sizeof *outputs.offsets);
    if (call->failed) {
        return outputs;
    }
    outputs.results = PyMem_Calloc(1, outputs.count * sizeof *outputs.results + row_count);
    if (outputs.results == NULL) {
        PyErr_NoMemory();
        call->failed = true;
        return outputs;
    }
    outputs.inlier_mask = (uint8_t *)(outputs.results + outputs.count);
    return outputs;
}

PyObject *end_with_results(library_call *call, pose_outputs outputs, raygem_error error) {
    PyObject *made = end_call(call, error);
    if (made != NULL) {
        Py_DECREF(made);
        made = outputs.offsets != NULL
                   ? new_results(&outputs)
                   : new_result(outputs.results, outputs.inlier_mask, outputs.row_count);
    }
    PyMem_Free(outputs.results);
    return made;
}

PyMethodDef result_functions[] = {
    {"register_pose_result", register_pose_result, METH_VARARGS, NULL},
    {0},
};
