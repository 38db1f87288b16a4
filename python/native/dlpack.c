/* Reads a DLPack capsule. The capsule stays the tensor's owner and frees it when it is dropped. */
#include "binding.h"

/* The layouts that DLPack 1.x fixes. An unversioned capsule begins with its tensor. */
typedef struct dl_tensor {
    char *data;
    int32_t device_type, device;
    int32_t rank;
    uint8_t type_code, type_bits;
    uint16_t type_lanes;
    const int64_t *shape, *strides;
    uint64_t byte_offset;
} dl_tensor;

typedef struct dl_versioned {
    uint32_t major, minor;
    void *context;
    void (*deleter)(struct dl_versioned *);
    uint64_t flags;
    dl_tensor tensor;
} dl_versioned;

enum { DL_READ_ONLY = 1, DL_IS_COPY = 2 };

static PyObject *tuple_of(const int64_t *values, int count) {
    PyObject *tuple = PyTuple_New(count);
    for (int i = 0; i < count && tuple != NULL; i++) {
        PyObject *item = PyLong_FromLongLong(values[i]);
        if (item == NULL || PyTuple_SetItem(tuple, i, item) != 0) {
            Py_CLEAR(tuple);
        }
    }
    return tuple;
}

static PyObject *describe(const dl_tensor *tensor, bool writable) {
    if (tensor->type_lanes != 1) {
        return PyErr_Format(PyExc_TypeError, "DLPack vector types are not supported");
    }
    return Py_BuildValue("KNNiiN",
                         (unsigned long long)(uintptr_t)tensor->data + tensor->byte_offset,
                         tuple_of(tensor->shape, tensor->rank),
                         tuple_of(tensor->strides, tensor->strides ? tensor->rank : 0),
                         tensor->type_code, tensor->type_bits, PyBool_FromLong(writable));
}

static PyObject *read_capsule(PyObject *Py_UNUSED(module), PyObject *capsule) {
    if (PyCapsule_IsValid(capsule, "dltensor")) {
        return describe(PyCapsule_GetPointer(capsule, "dltensor"), true);
    }
    if (!PyCapsule_IsValid(capsule, "dltensor_versioned")) {
        return PyErr_Format(PyExc_BufferError, "__dlpack__ gave %R, not an unused DLPack capsule",
                            capsule);
    }
    const dl_versioned *managed = PyCapsule_GetPointer(capsule, "dltensor_versioned");
    if (managed->major != 1) {
        return PyErr_Format(PyExc_BufferError, "DLPack %u is not supported, only 1 and older",
                            managed->major);
    }
    /* What is written to a copy would never reach the caller's array. */
    return describe(&managed->tensor, (managed->flags & (DL_READ_ONLY | DL_IS_COPY)) == 0);
}

PyMethodDef dlpack_functions[] = {{"read_capsule", read_capsule, METH_O, NULL}, {0}};
