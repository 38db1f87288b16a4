/* What the parts of the extension raygem._native share. The package checks shapes and types, and
 * the extension checks only what keeps memory safe. */
#ifndef RAYGEM_PYTHON_BINDING_H
#define RAYGEM_PYTHON_BINDING_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <stdbool.h>

#include <raygem/raygem.h>

/* Each reads one option. None leaves `*value` alone; false means that an exception is set. */
bool read_integer(PyObject *object, const char *name, uint64_t most, uint64_t *value);
bool read_int(PyObject *object, const char *name, int *value);
bool read_size(PyObject *object, const char *name, size_t *value);
bool read_real(PyObject *object, const char *name, double *value);
bool read_choice(PyObject *object, const char *name, const char *const *choices, int *value);
bool read_backend(PyObject *object, raygem_backend *value);

/* Takes the package's tuple of search options. */
bool read_pose_options(PyObject *values, raygem_pose_options *options);

/* One call of the library: the buffers that it borrows, and its time without the GIL. */
enum { MOST_BUFFERS = 12 };
typedef struct library_call {
    Py_buffer buffers[MOST_BUFFERS];
    int buffer_count;
    bool failed; /* an exception is set, and later steps do nothing */
    PyThreadState *thread;
    double next_poll_s;
} library_call;

void begin_call(library_call *call);

/* The memory of a contiguous array of `count` items, or NULL for None. */
const void *borrow_input(library_call *call, PyObject *array, size_t count, size_t item_size);
void *borrow_output(library_call *call, PyObject *array, size_t count, size_t item_size);

/* Releases the GIL, unless the call has failed. */
bool release_gil(library_call *call);

/* Runs Python's signal handlers now and then, and says whether one raised, as Ctrl-C's does. */
int interrupted(void *context);

/* Takes the GIL back and returns the buffers. Gives None, or NULL with the error raised. */
PyObject *end_call(library_call *call, raygem_error error);

/* A call on the rows of pose problems. */
typedef struct pose_call {
    library_call call;
    raygem_pose_kind kind;
    const double *rows;
    size_t row_count;
    raygem_pose_options options;
} pose_call;

/* Takes the package's tuples of rows and of options. */
void begin_pose_call(pose_call *job, PyObject *rows, PyObject *options);

/* What the capsule of a PoseProblem holds. */
typedef struct prepared_problem {
    raygem_problem *problem;
    size_t row_count, sample_size;
} prepared_problem;

/* A converter for PyArg_ParseTuple's "O&", to a const prepared_problem *. */
int read_prepared(PyObject *capsule, void *prepared);

bool add_exceptions(PyObject *module);
PyObject *none_or_raise(raygem_error error);

extern PyMethodDef calibration_functions[], camera_functions[], correction_functions[],
    dlpack_functions[], geometry_functions[], pixel_pose_functions[], pose_functions[],
    problem_functions[], problem_cuda_functions[], result_functions[];

#endif
