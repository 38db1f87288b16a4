/* The prepared pose problem and its stages. */
#include "results.h"

#include <stdlib.h>

static const char capsule_name[] = "raygem.PoseProblem";

static void release(prepared_problem *prepared) {
    raygem_free_problem(prepared->problem);
    free(prepared);
}

static void release_capsule(PyObject *capsule) {
    release(PyCapsule_GetPointer(capsule, capsule_name));
}

int read_prepared(PyObject *capsule, void *prepared) {
    const prepared_problem **to = prepared;
    *to = PyCapsule_GetPointer(capsule, capsule_name);
    return *to != NULL;
}

static PyObject *prepare_problem(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *rows, *options;
    if (!PyArg_ParseTuple(arguments, "OO", &rows, &options)) {
        return NULL;
    }
    prepared_problem *prepared = calloc(1, sizeof *prepared);
    if (prepared == NULL) {
        return PyErr_NoMemory();
    }
    pose_call job;
    begin_pose_call(&job, rows, options);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&job.call)) {
        prepared->row_count = job.row_count;
        prepared->sample_size = raygem_minimal_sample_size(job.kind);
        error = raygem_prepare_problem(job.kind, job.rows, job.row_count, &job.options,
                                       &prepared->problem);
    }
    PyObject *none = end_call(&job.call, error);
    PyObject *capsule = none ? PyCapsule_New(prepared, capsule_name, release_capsule) : NULL;
    Py_XDECREF(none);
    if (capsule == NULL) {
        release(prepared);
    }
    return capsule;
}

static raygem_stage_options begin_stage(library_call *call) {
    begin_call(call);
    raygem_stage_options options = raygem_stage_defaults();
    options.should_stop = interrupted;
    options.context = call;
    return options;
}

static PyObject *draw_samples(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const prepared_problem *p;
    PyObject *seed_object, *first_object, *sample_array;
    uint64_t seed = 0, first = 0;
    size_t count;
    if (!PyArg_ParseTuple(arguments, "O&OOnO", read_prepared, &p, &seed_object, &first_object,
                          &count, &sample_array) ||
        !read_integer(seed_object, "seed", UINT64_MAX, &seed) ||
        !read_integer(first_object, "first", UINT64_MAX, &first)) {
        return NULL;
    }
    library_call call;
    begin_call(&call);
    size_t *samples = borrow_output(&call, sample_array, count, p->sample_size * sizeof *samples);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&call)) {
        error = raygem_problem_draw_samples(p->problem, seed, first, count, samples);
    }
    return end_call(&call, error);
}

static PyObject *minimal_poses(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const prepared_problem *p;
    PyObject *sample_array, *pose_array, *source_array;
    size_t count, found = 0;
    if (!PyArg_ParseTuple(arguments, "O&OnOO", read_prepared, &p, &sample_array, &count,
                          &pose_array, &source_array)) {
        return NULL;
    }
    library_call call;
    const raygem_stage_options options = begin_stage(&call);
    const size_t most = RAYGEM_MOST_POSES_PER_SAMPLE;
    const size_t *samples =
        borrow_input(&call, sample_array, count, p->sample_size * sizeof *samples);
    raygem_pose *poses = borrow_output(&call, pose_array, count, most * sizeof *poses);
    size_t *sources = borrow_output(&call, source_array, count, most * sizeof *sources);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&call)) {
        error = raygem_problem_minimal_poses(p->problem, samples, count, &options, poses, sources,
                                             &found);
    }
    PyObject *none = end_call(&call, error);
    Py_XDECREF(none);
    return none ? PyLong_FromSize_t(found) : NULL;
}

static PyObject *linear_poses(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const prepared_problem *p;
    PyObject *sample_array, *pose_array;
    size_t count, size;
    if (!PyArg_ParseTuple(arguments, "O&OnnO", read_prepared, &p, &sample_array, &count, &size,
                          &pose_array)) {
        return NULL;
    }
    library_call call;
    const raygem_stage_options options = begin_stage(&call);
    const size_t *samples = borrow_input(&call, sample_array, count, size * sizeof *samples);
    raygem_pose *poses = borrow_output(&call, pose_array, count, sizeof *poses);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&call)) {
        error = raygem_problem_linear_poses(p->problem, samples, size, count, &options, poses);
    }
    return end_call(&call, error);
}

static PyObject *score_poses(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const prepared_problem *p;
    PyObject *pose_array, *inlier_array, *cost_array;
    size_t count;
    if (!PyArg_ParseTuple(arguments, "O&OnOO", read_prepared, &p, &pose_array, &count,
                          &inlier_array, &cost_array)) {
        return NULL;
    }
    library_call call;
    const raygem_stage_options options = begin_stage(&call);
    const raygem_pose *poses = borrow_input(&call, pose_array, count, sizeof *poses);
    size_t *inlier_counts = borrow_output(&call, inlier_array, count, sizeof *inlier_counts);
    double *costs = borrow_output(&call, cost_array, count, sizeof *costs);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&call)) {
        error =
            raygem_problem_score_poses(p->problem, poses, count, &options, inlier_counts, costs);
    }
    return end_call(&call, error);
}

static PyObject *misses(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const prepared_problem *p;
    PyObject *pose_array, *miss_array, *mask_array;
    if (!PyArg_ParseTuple(arguments, "O&OOO", read_prepared, &p, &pose_array, &miss_array,
                          &mask_array)) {
        return NULL;
    }
    library_call call;
    begin_call(&call);
    const raygem_pose *pose = borrow_input(&call, pose_array, 1, sizeof *pose);
    double *misses_rad = borrow_output(&call, miss_array, p->row_count, sizeof *misses_rad);
    uint8_t *mask = borrow_output(&call, mask_array, p->row_count, sizeof *mask);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&call)) {
        error = raygem_problem_misses(p->problem, pose, misses_rad, mask);
    }
    return end_call(&call, error);
}

static PyObject *refine_prepared(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const prepared_problem *p;
    PyObject *start_array;
    if (!PyArg_ParseTuple(arguments, "O&O", read_prepared, &p, &start_array)) {
        return NULL;
    }
    library_call call;
    begin_call(&call);
    const raygem_pose *start = borrow_input(&call, start_array, 1, sizeof *start);
    const pose_outputs outputs = allocate_outputs(&call, Py_None, 1, p->row_count);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&call)) {
        error = raygem_problem_refine_pose(p->problem, start, outputs.results, outputs.inlier_mask);
    }
    return end_with_results(&call, outputs, error);
}

PyMethodDef problem_functions[] = {
    {"prepare_problem", prepare_problem, METH_VARARGS, NULL},
    {"draw_samples", draw_samples, METH_VARARGS, NULL},
    {"minimal_poses", minimal_poses, METH_VARARGS, NULL},
    {"linear_poses", linear_poses, METH_VARARGS, NULL},
    {"score_poses", score_poses, METH_VARARGS, NULL},
    {"misses", misses, METH_VARARGS, NULL},
    {"refine_prepared", refine_prepared, METH_VARARGS, NULL},
    {0},
};
