/* The pose estimators and their stages. */
#include "binding.h"

/* What each function takes first, as one tuple: the kind, the rows, their count and the options. */
typedef struct pose_call {
    library_call call;
    raygem_pose_kind kind;
    const double *rows;
    size_t row_count;
    raygem_pose_options options;
} pose_call;

static bool read_options(PyObject *values, raygem_pose_options *options) {
    PyObject *threshold, *confidence, *least, *most, *seed, *backend, *threads, *device;
    *options = raygem_pose_defaults(0);
    int ordinal = (int)options->device;
    const bool valid = PyArg_UnpackTuple(values, "options", 8, 8, &threshold, &confidence, &least,
                                         &most, &seed, &backend, &threads, &device) &&
                       read_real(threshold, "threshold_rad", &options->threshold_rad) &&
                       read_real(confidence, "confidence", &options->confidence) &&
                       read_size(least, "min_iterations", &options->min_iterations) &&
                       read_size(most, "max_iterations", &options->max_iterations) &&
                       read_integer(seed, "seed", UINT64_MAX, &options->seed) &&
                       read_backend(backend, &options->backend) &&
                       read_int(threads, "threads", &options->threads) &&
                       read_int(device, "device", &ordinal);
    options->device = ordinal;
    return valid;
}

static void begin_pose_call(pose_call *job, PyObject *problem) {
    static const char *const kinds[] = {"relative", "absolute", NULL};
    PyObject *kind, *rows, *options;
    int kind_index = RAYGEM_RELATIVE_POSE;
    begin_call(&job->call);
    if (!PyArg_ParseTuple(problem, "OOnO", &kind, &rows, &job->row_count, &options) ||
        !read_choice(kind, "kind", kinds, &kind_index) || !read_options(options, &job->options)) {
        job->call.failed = true;
        job->row_count = 0;
        return;
    }
    job->kind = (raygem_pose_kind)kind_index;
    job->rows = borrow_input(&job->call, rows, job->row_count, 12 * sizeof(double));
    job->options.should_stop = interrupted;
    job->options.context = &job->call;
}

static raygem_error estimate_all(const pose_call *job, const size_t *offsets, size_t count,
                                 raygem_pose_result *results, uint8_t *mask) {
    const bool relative = job->kind == RAYGEM_RELATIVE_POSE;
    if (count == 1) { /* so that the threads share the one problem */
        return (relative ? raygem_relative_pose : raygem_absolute_pose)(
            job->rows, job->row_count, &job->options, results, mask);
    }
    return (relative ? raygem_relative_poses : raygem_absolute_poses)(job->rows, offsets, count,
                                                                      &job->options, results, mask);
}

static PyObject *estimate_poses(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *problem, *offset_array, *result_array, *mask_array;
    size_t count;
    if (!PyArg_ParseTuple(arguments, "OOnOO", &problem, &offset_array, &count, &result_array,
                          &mask_array)) {
        return NULL;
    }
    pose_call job;
    begin_pose_call(&job, problem);
    const size_t *offsets = borrow_input(&job.call, offset_array, count + 1, sizeof *offsets);
    raygem_pose_result *results = borrow_output(&job.call, result_array, count, sizeof *results);
    uint8_t *mask = borrow_output(&job.call, mask_array, job.row_count, sizeof *mask);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&job.call)) {
        error = estimate_all(&job, offsets, count, results, mask);
    }
    return end_call(&job.call, error);
}

static PyObject *linear_poses(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *problem, *sample_array, *pose_array;
    size_t count, size;
    if (!PyArg_ParseTuple(arguments, "OOnnO", &problem, &sample_array, &count, &size,
                          &pose_array)) {
        return NULL;
    }
    pose_call job;
    begin_pose_call(&job, problem);
    const size_t *samples = borrow_input(&job.call, sample_array, count, size * sizeof *samples);
    raygem_pose *poses = borrow_output(&job.call, pose_array, count, sizeof *poses);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&job.call)) {
        error = raygem_linear_poses(job.kind, job.rows, job.row_count, samples, size, count,
                                    &job.options, poses);
    }
    return end_call(&job.call, error);
}

static PyObject *score_poses(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *problem, *pose_array, *inlier_array, *cost_array;
    size_t count;
    if (!PyArg_ParseTuple(arguments, "OOnOO", &problem, &pose_array, &count, &inlier_array,
                          &cost_array)) {
        return NULL;
    }
    pose_call job;
    begin_pose_call(&job, problem);
    const raygem_pose *poses = borrow_input(&job.call, pose_array, count, sizeof *poses);
    size_t *inlier_counts = borrow_output(&job.call, inlier_array, count, sizeof *inlier_counts);
    double *costs = borrow_output(&job.call, cost_array, count, sizeof *costs);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&job.call)) {
        error = raygem_score_poses(job.kind, job.rows, job.row_count, poses, count, &job.options,
                                   inlier_counts, costs);
    }
    return end_call(&job.call, error);
}

static PyObject *refine_pose(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *problem, *start_array, *result_array, *mask_array;
    if (!PyArg_ParseTuple(arguments, "OOOO", &problem, &start_array, &result_array, &mask_array)) {
        return NULL;
    }
    pose_call job;
    begin_pose_call(&job, problem);
    const raygem_pose *start = borrow_input(&job.call, start_array, 1, sizeof *start);
    raygem_pose_result *result = borrow_output(&job.call, result_array, 1, sizeof *result);
    uint8_t *mask = borrow_output(&job.call, mask_array, job.row_count, sizeof *mask);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&job.call)) {
        error = raygem_refine_pose(job.kind, job.rows, job.row_count, start, &job.options, result,
                                   mask);
    }
    return end_call(&job.call, error);
}

PyMethodDef pose_functions[] = {
    {"estimate_poses", estimate_poses, METH_VARARGS, NULL},
    {"linear_poses", linear_poses, METH_VARARGS, NULL},
    {"score_poses", score_poses, METH_VARARGS, NULL},
    {"refine_pose", refine_pose, METH_VARARGS, NULL},
    {0},
};
