/* The pose estimators. */
#include "results.h"

bool read_pose_options(PyObject *values, raygem_pose_options *options) {
    PyObject *confidence, *least, *most, *seed, *inliers, *share, *backend, *threads, *device;
    int ordinal = (int)options->device;
    const bool valid = PyArg_UnpackTuple(values, "options", 9, 9, &confidence, &least, &most, &seed,
                                         &inliers, &share, &backend, &threads, &device) &&
                       read_real(confidence, "confidence", &options->confidence) &&
                       read_size(least, "min_iterations", &options->min_iterations) &&
                       read_size(most, "max_iterations", &options->max_iterations) &&
                       read_integer(seed, "seed", UINT64_MAX, &options->seed) &&
                       read_size(inliers, "min_inliers", &options->min_inliers) &&
                       read_real(share, "min_inlier_share", &options->min_inlier_share) &&
                       read_backend(backend, &options->backend) &&
                       read_int(threads, "threads", &options->threads) &&
                       read_int(device, "device", &ordinal);
    options->device = ordinal;
    return valid;
}

void begin_pose_call(pose_call *job, PyObject *rows, PyObject *options) {
    PyObject *table, *threshold, *thresholds;
    int kind;
    begin_call(&job->call);
    job->options = raygem_pose_defaults(0);
    if (!PyArg_ParseTuple(rows, "iOnOO", &kind, &table, &job->row_count, &threshold, &thresholds) ||
        !read_real(threshold, "threshold_rad", &job->options.threshold_rad) ||
        !read_pose_options(options, &job->options)) {
        job->call.failed = true;
        job->row_count = 0;
        return;
    }
    job->kind = (raygem_pose_kind)kind;
    const size_t width = job->kind == RAYGEM_POINT_POSE ? 9 : 12;
    job->rows = borrow_input(&job->call, table, job->row_count, width * sizeof(double));
    job->options.row_thresholds_rad =
        borrow_input(&job->call, thresholds, job->row_count, sizeof(double));
    job->options.should_stop = interrupted;
    job->options.context = &job->call;
}

static PyObject *estimate_poses(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *rows, *options, *offset_array, *qualities, *first_poses;
    size_t count;
    if (!PyArg_ParseTuple(arguments, "OOOnOO", &rows, &options, &offset_array, &count, &qualities,
                          &first_poses)) {
        return NULL;
    }
    pose_call job;
    begin_pose_call(&job, rows, options);
    job.options.row_qualities = borrow_input(&job.call, qualities, job.row_count, sizeof(double));
    job.options.first_poses = borrow_input(&job.call, first_poses, count, sizeof(raygem_pose));
    const pose_outputs outputs = allocate_outputs(&job.call, offset_array, count, job.row_count);
    const size_t whole[2] = {0, job.row_count};
    raygem_error error = RAYGEM_OK;
    if (release_gil(&job.call)) {
        error = (job.kind == RAYGEM_RELATIVE_POSE ? raygem_relative_poses
                 : job.kind == RAYGEM_POINT_POSE  ? raygem_point_poses
                                                  : raygem_absolute_poses)(
            job.rows, outputs.offsets != NULL ? outputs.offsets : whole, outputs.count,
            &job.options, outputs.results, outputs.inlier_mask);
    }
    return end_with_results(&job.call, outputs, error);
}

static PyObject *refine_pose(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *rows, *options, *start_array;
    if (!PyArg_ParseTuple(arguments, "OOO", &rows, &options, &start_array)) {
        return NULL;
    }
    pose_call job;
    begin_pose_call(&job, rows, options);
    const raygem_pose *start = borrow_input(&job.call, start_array, 1, sizeof *start);
    const pose_outputs outputs = allocate_outputs(&job.call, Py_None, 1, job.row_count);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&job.call)) {
        error = raygem_refine_pose(job.kind, job.rows, job.row_count, start, &job.options,
                                   outputs.results, outputs.inlier_mask);
    }
    return end_with_results(&job.call, outputs, error);
}

PyMethodDef pose_functions[] = {
    {"estimate_poses", estimate_poses, METH_VARARGS, NULL},
    {"refine_pose", refine_pose, METH_VARARGS, NULL},
    {0},
};
