/* The library's errors as Python exceptions. */
#include "binding.h"

#include <string.h>

static PyObject *unavailable_error, *device_error;

bool add_exceptions(PyObject *module) {
    unavailable_error = PyErr_NewExceptionWithDoc(
        "raygem.UnavailableError", "This machine or build lacks the back end or instruction set.",
        PyExc_RuntimeError, NULL);
    if (PyModule_AddObjectRef(module, "UnavailableError", unavailable_error) != 0) {
        return false;
    }
    device_error = PyErr_NewExceptionWithDoc("raygem.DeviceError", "CUDA or cuBLAS failed.",
                                             PyExc_RuntimeError, NULL);
    return PyModule_AddObjectRef(module, "DeviceError", device_error) == 0;
}

static PyObject *exception_for(raygem_error error) {
    switch (error) {
    case RAYGEM_ERROR_ARGUMENT:
        return PyExc_ValueError;
    case RAYGEM_ERROR_UNAVAILABLE:
        return unavailable_error;
    case RAYGEM_ERROR_MEMORY:
        return PyExc_MemoryError;
    case RAYGEM_ERROR_DEVICE:
        return device_error;
    default:
        return PyExc_RuntimeError;
    }
}

PyObject *none_or_raise(raygem_error error) {
    if (error == RAYGEM_OK) {
        return Py_BuildValue("");
    }
    /* The fields of the library's options are keywords here. */
    static const char prefix[] = "options.";
    const char *message = raygem_last_error();
    if (strncmp(message, prefix, sizeof prefix - 1) == 0) {
        message += sizeof prefix - 1;
    }
    return PyErr_Format(exception_for(error), "%s", message);
}
