/* Python values as option fields, with errors that name the option. */
#include "binding.h"

#include <stdio.h>
#include <string.h>

bool read_integer(PyObject *object, const char *name, uint64_t most, uint64_t *value) {
    if (object == Py_None) {
        return true;
    }
    PyObject *integer = PyNumber_Index(object);
    if (integer == NULL) {
        PyErr_Format(PyExc_TypeError, "%s must be an integer, not %R", name, object);
        return false;
    }
    *value = PyLong_AsUnsignedLongLong(integer);
    Py_DECREF(integer);
    if (PyErr_Occurred() || *value > most) {
        PyErr_Format(PyExc_ValueError, "%s must be from 0 to %llu, not %R", name,
                     (unsigned long long)most, object);
        return false;
    }
    return true;
}

bool read_int(PyObject *object, const char *name, int *value) {
    uint64_t wide = *value;
    const bool valid = read_integer(object, name, INT_MAX, &wide);
    *value = (int)wide;
    return valid;
}

bool read_size(PyObject *object, const char *name, size_t *value) {
    uint64_t wide = *value;
    const bool valid = read_integer(object, name, SIZE_MAX, &wide);
    *value = (size_t)wide;
    return valid;
}

bool read_real(PyObject *object, const char *name, double *value) {
    if (object == Py_None) {
        return true;
    }
    *value = PyFloat_AsDouble(object);
    if (PyErr_Occurred()) {
        PyErr_Format(PyExc_TypeError, "%s must be a number, not %R", name, object);
        return false;
    }
    return true;
}

bool read_choice(PyObject *object, const char *name, const char *const *choices, int *value) {
    if (object == Py_None) {
        return true;
    }
    for (int i = 0; choices[i] != NULL && PyUnicode_Check(object); i++) {
        if (PyUnicode_CompareWithASCIIString(object, choices[i]) == 0) {
            *value = i;
            return true;
        }
    }
    char list[80] = "";
    for (int i = 0; choices[i] != NULL; i++) {
        const char *separator = i == 0 ? "" : choices[i + 1] != NULL ? ", " : " or ";
        const size_t length = strlen(list);
        snprintf(list + length, sizeof list - length, "%s'%s'", separator, choices[i]);
    }
    PyErr_Format(PyExc_ValueError, "%s must be %s, not %R", name, list, object);
    return false;
}

bool read_backend(PyObject *object, raygem_backend *value) {
    static const char *const names[] = {"auto", "cpu", "cuda", NULL};
    int backend = (int)*value;
    const bool valid = read_choice(object, "backend", names, &backend);
    *value = (raygem_backend)backend;
    return valid;
}
