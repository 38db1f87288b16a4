/* What the capsule of a Rig holds. */
#ifndef RAYGEM_PYTHON_CAMERA_H
#define RAYGEM_PYTHON_CAMERA_H

#include "binding.h"

/* A converter for PyArg_ParseTuple's "O&", to a const raygem_rig *. */
int read_rig(PyObject *capsule, void *rig);

/* Takes the package's Keypoints. */
raygem_keypoints borrow_keypoints(library_call *call, PyObject *tuple, size_t count);

#endif
