/* NumPy's C interface, which module.c imports for all files. It serves where a call of NumPy from
 * Python would take as long as the library's own work. */
#ifndef RAYGEM_PYTHON_NUMPY_API_H
#define RAYGEM_PYTHON_NUMPY_API_H

#include "binding.h"

#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#define PY_ARRAY_UNIQUE_SYMBOL raygem_numpy_api
#ifndef RAYGEM_IMPORTS_NUMPY
#define NO_IMPORT_ARRAY
#endif
#include <numpy/ndarrayobject.h>

/* Whether the library can read the object where it lies: it is a NumPy array of that type,
 * contiguous, aligned, and in this machine's byte order. */
static inline bool is_plain_array(PyObject *object, int type) {
    return PyArray_CheckExact(object) && PyArray_TYPE((PyArrayObject *)object) == type &&
           PyArray_ISCARRAY_RO((PyArrayObject *)object);
}

/* The memory of a plain array of that type and shape, or NULL for any other object. */
static inline const void *plain_data(PyObject *object, int type, int axes, const npy_intp *shape) {
    PyArrayObject *array = (PyArrayObject *)object;
    bool fits = is_plain_array(object, type) && PyArray_NDIM(array) == axes;
    for (int axis = 0; fits && axis < axes; axis++) {
        fits = PyArray_DIM(array, axis) == shape[axis];
    }
    return fits ? PyArray_DATA(array) : NULL;
}

#endif
