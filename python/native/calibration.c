/* Refining a calibration. */
#include <raygem/calibration.h>

#include "binding.h"
#include "camera.h"

/* The package's record of a frame pair. Their matches lie one after another in joined arrays. */
typedef struct pair_record {
    size_t rigs[2], match_count, same_frame;
} pair_record;

typedef struct calibration_call {
    library_call call;
    const raygem_rig *rigs[RAYGEM_MOST_CALIBRATED_CAMERAS];
    size_t rig_count, camera_count;
    raygem_frame_pair *pairs;
    size_t pair_count;
    raygem_calibration_options options;
} calibration_call;

static bool read_rigs(PyObject *handles, calibration_call *job) {
    job->rig_count = (size_t)PyTuple_Size(handles);
    if (job->rig_count > RAYGEM_MOST_CALIBRATED_CAMERAS) {
        PyErr_SetString(PyExc_ValueError, "there are too many rigs for one fit");
        return false;
    }
    for (size_t i = 0; i < job->rig_count; i++) {
        if (!read_rig(PyTuple_GetItem(handles, (Py_ssize_t)i), &job->rigs[i])) {
            return false;
        }
        job->camera_count += raygem_rig_camera_count(job->rigs[i]);
    }
    return true;
}

static bool read_pairs(PyObject *matches, calibration_call *job) {
    PyObject *record_array, *pixel_arrays[2], *camera_arrays[2];
    if (!PyArg_ParseTuple(matches, "nOOOOO", &job->pair_count, &record_array, &pixel_arrays[0],
                          &pixel_arrays[1], &camera_arrays[0], &camera_arrays[1])) {
        return false;
    }
    const pair_record *records =
        borrow_input(&job->call, record_array, job->pair_count, sizeof *records);
    job->pairs = job->call.failed ? NULL : PyMem_Calloc(job->pair_count + 1, sizeof *job->pairs);
    if (job->pairs == NULL) {
        return !job->call.failed && PyErr_NoMemory() != NULL;
    }
    size_t total = 0;
    for (size_t i = 0; i < job->pair_count; i++) {
        job->pairs[i] = (raygem_frame_pair){.rigs = {records[i].rigs[0], records[i].rigs[1]},
                                            .match_count = records[i].match_count,
                                            .same_frame = records[i].same_frame != 0};
        total += records[i].match_count;
    }
    for (int side = 0; side < 2; side++) {
        const double *pixels =
            borrow_input(&job->call, pixel_arrays[side], total, sizeof(double[2]));
        const size_t *cameras =
            borrow_input(&job->call, camera_arrays[side], total, sizeof(size_t));
        for (size_t i = 0, first = 0; i < job->pair_count && !job->call.failed; i++) {
            job->pairs[i].pixels[side] = pixels + 2 * first;
            job->pairs[i].camera_indices[side] = cameras + first;
            first += records[i].match_count;
        }
    }
    return true;
}

static bool read_options(PyObject *values, calibration_call *job) {
    raygem_calibration_options *options = &job->options;
    PyObject *threshold, *most, *seed, *threads, *flags;
    if (!PyArg_UnpackTuple(values, "options", 5, 5, &threshold, &most, &seed, &threads, &flags) ||
        !read_real(threshold, "threshold_px", &options->threshold_px) ||
        !read_size(most, "max_matches", &options->max_matches) ||
        !read_integer(seed, "seed", UINT64_MAX, &options->seed) ||
        !read_int(threads, "threads", &options->threads)) {
        return false;
    }
    options->camera_flags = borrow_input(&job->call, flags, job->camera_count, sizeof(uint8_t));
    options->should_stop = interrupted;
    options->context = &job->call;
    return true;
}

/* Reads rigs, matches and options, and returns what takes the result. */
static PyObject *begin_calibration_call(PyObject *arguments, calibration_call *job) {
    *job = (calibration_call){.options = raygem_calibration_defaults()};
    begin_call(&job->call);
    PyObject *handles, *matches, *options, *result = NULL;
    if (!PyArg_ParseTuple(arguments, "O!OOO", &PyTuple_Type, &handles, &matches, &options,
                          &result) ||
        !read_rigs(handles, job) || !read_pairs(matches, job) || !read_options(options, job)) {
        job->call.failed = true;
    }
    return result;
}

static PyObject *end_calibration_call(calibration_call *job, raygem_error error) {
    PyObject *outcome = end_call(&job->call, error);
    PyMem_Free(job->pairs);
    return outcome;
}

static PyObject *refine_calibration(PyObject *Py_UNUSED(module), PyObject *arguments) {
    calibration_call job;
    PyObject *result = begin_calibration_call(arguments, &job);
    raygem_camera_change *changes =
        borrow_output(&job.call, result, job.camera_count, sizeof *changes);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&job.call)) {
        error = raygem_refine_calibration(job.rigs, job.rig_count, job.pairs, job.pair_count,
                                          &job.options, changes);
    }
    return end_calibration_call(&job, error);
}

static PyObject *screen_calibration(PyObject *Py_UNUSED(module), PyObject *arguments) {
    calibration_call job;
    PyObject *results = begin_calibration_call(arguments, &job), *records = NULL, *answer = NULL;
    job.call.failed =
        job.call.failed || !PyArg_UnpackTuple(results, "results", 2, 2, &records, &answer);
    raygem_camera_change *changes =
        borrow_output(&job.call, records, job.camera_count, sizeof *changes);
    int *is_suspect = borrow_output(&job.call, answer, 1, sizeof *is_suspect);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&job.call)) {
        error = raygem_screen_calibration(job.rigs, job.rig_count, job.pairs, job.pair_count,
                                          &job.options, changes, is_suspect);
    }
    return end_calibration_call(&job, error);
}

PyMethodDef calibration_functions[] = {
    {"refine_calibration", refine_calibration, METH_VARARGS, NULL},
    {"screen_calibration", screen_calibration, METH_VARARGS, NULL},
    {0},
};
