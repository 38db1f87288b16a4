/* Poses from pixels. */
#include "camera.h"
#include "numpy_api.h"
#include "results.h"

/* The matches of one problem or many. */
typedef struct pixel_matches {
    raygem_pose_kind kind;
    raygem_keypoints earlier; /* of a relative pose */
    const double *world;      /* the points or lines of an absolute pose */
    raygem_keypoints seen;
    size_t row_count;
    double threshold_px;
} pixel_matches;

/* Releases the GIL and calls the library, unless the call has failed. */
static raygem_error estimate_from_pixels(library_call *call, const pixel_matches *matches,
                                         raygem_pose_options *options, pose_outputs outputs) {
    if (!release_gil(call)) {
        return RAYGEM_OK;
    }
    const size_t whole[2] = {0, matches->row_count};
    const size_t *offsets = outputs.offsets != NULL ? outputs.offsets : whole;
    options->should_stop = interrupted;
    options->context = call;
    if (matches->kind == RAYGEM_RELATIVE_POSE) {
        return raygem_rig_relative_poses(&matches->earlier, &matches->seen, offsets, outputs.count,
                                         matches->threshold_px, options, outputs.results,
                                         outputs.inlier_mask);
    }
    return (matches->kind == RAYGEM_POINT_POSE ? raygem_rig_absolute_poses : raygem_rig_line_poses)(
        &matches->seen, matches->world, offsets, outputs.count, matches->threshold_px, options,
        outputs.results, outputs.inlier_mask);
}

/* Takes the package's Matches, and then what estimate_poses takes. */
static PyObject *rig_poses(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *known, *seen, *values, *offset_array, *qualities, *first_poses;
    pixel_matches matches = {0};
    int kind;
    size_t count;
    raygem_pose_options options = raygem_pose_defaults(0);
    if (!PyArg_ParseTuple(arguments, "(iOOnd)OOnOO", &kind, &known, &seen, &matches.row_count,
                          &matches.threshold_px, &values, &offset_array, &count, &qualities,
                          &first_poses) ||
        !read_pose_options(values, &options)) {
        return NULL;
    }
    const size_t rows = matches.row_count;
    library_call call;
    begin_call(&call);
    options.row_qualities = borrow_input(&call, qualities, rows, sizeof(double));
    options.first_poses = borrow_input(&call, first_poses, count, sizeof(raygem_pose));
    matches.kind = (raygem_pose_kind)kind;
    matches.seen = borrow_keypoints(&call, seen, rows);
    if (kind == RAYGEM_RELATIVE_POSE) {
        matches.earlier = borrow_keypoints(&call, known, rows);
    } else {
        const size_t width = kind == RAYGEM_POINT_POSE ? 3 : 6;
        matches.world = borrow_input(&call, known, rows, width * sizeof(double));
    }
    const pose_outputs outputs = allocate_outputs(&call, offset_array, count, rows);
    const raygem_error error = estimate_from_pixels(&call, &matches, &options, outputs);
    return end_with_results(&call, outputs, error);
}

/* `given` is a rig's capsule, its pixels, and their cameras' indices or None. */
static bool read_plain_keypoints(PyObject *const *given, npy_intp rows, raygem_keypoints *read) {
    read->pixels = plain_data(given[1], NPY_DOUBLE, 2, (npy_intp[]){rows, 2});
    read->camera_indices = plain_data(given[2], NPY_INTP, 1, &rows);
    return read->pixels != NULL && (read->camera_indices != NULL || given[2] == Py_None) &&
           read_rig(given[0], &read->rig);
}

static bool read_plain_world(PyObject *given, npy_intp rows, pixel_matches *matches) {
    const double *points = plain_data(given, NPY_DOUBLE, 2, (npy_intp[]){rows, 3});
    matches->kind = points != NULL ? RAYGEM_POINT_POSE : RAYGEM_ABSOLUTE_POSE;
    matches->world = points ? points : plain_data(given, NPY_DOUBLE, 3, (npy_intp[]){rows, 2, 3});
    return matches->world != NULL;
}

/* rig_pose_plain(options, threshold_px, rig, keypoints, cameras, world) and
 * rig_pose_plain(options, threshold_px, rig2, keypoints2, cameras2, rig1, keypoints1, cameras1)
 * serve arguments that need no conversion, as the package's checks take a third as long as a small
 * pose. For all others they give None, and the package converts them or names their fault. */
static PyObject *rig_pose_plain(PyObject *Py_UNUSED(module), PyObject *const *arguments,
                                Py_ssize_t count) {
    enum { OPTIONS, THRESHOLD, SEEN, SEEN_PIXELS, KNOWN = SEEN + 3 };
    if (count != KNOWN + 1 && count != KNOWN + 3) {
        return PyErr_Format(PyExc_TypeError, "rig_pose_plain cannot take %zd arguments", count);
    }
    PyObject *threshold = arguments[THRESHOLD], *pixels = arguments[SEEN_PIXELS];
    if (!(PyFloat_Check(threshold) || PyLong_CheckExact(threshold)) ||
        !PyArray_CheckExact(pixels) || PyArray_NDIM((PyArrayObject *)pixels) != 2) {
        return Py_NewRef(Py_None);
    }
    const npy_intp rows = PyArray_DIM((PyArrayObject *)pixels, 0);
    pixel_matches matches = {RAYGEM_RELATIVE_POSE, .row_count = (size_t)rows,
                             .threshold_px = PyFloat_AsDouble(threshold)};
    raygem_pose_options options = raygem_pose_defaults(0);
    if (PyErr_Occurred() || !read_plain_keypoints(arguments + SEEN, rows, &matches.seen) ||
        !(count == KNOWN + 1 ? read_plain_world(arguments[KNOWN], rows, &matches)
                             : read_plain_keypoints(arguments + KNOWN, rows, &matches.earlier)) ||
        !read_pose_options(arguments[OPTIONS], &options)) {
        return PyErr_Occurred() ? NULL : Py_NewRef(Py_None);
    }
    library_call call;
    begin_call(&call);
    const pose_outputs outputs = allocate_outputs(&call, Py_None, 1, matches.row_count);
    const raygem_error error = estimate_from_pixels(&call, &matches, &options, outputs);
    PyObject *result = end_with_results(&call, outputs, error);
    if (error == RAYGEM_ERROR_ARGUMENT) { /* the library's message has C's names in it */
        PyErr_Clear();
        return Py_NewRef(Py_None);
    }
    return result;
}

PyMethodDef pixel_pose_functions[] = {
    {"rig_poses", rig_poses, METH_VARARGS, NULL},
    {"rig_pose_plain", (PyCFunction)(void (*)(void))rig_pose_plain, METH_FASTCALL, NULL},
    {0},
};
