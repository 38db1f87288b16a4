/* Rigs, and their rays and pixels. */
#include "camera.h"

#include "numpy_api.h"

static const char capsule_name[] = "raygem.Rig";

int read_rig(PyObject *capsule, void *rig) {
    const raygem_rig **to = rig;
    *to = PyCapsule_GetPointer(capsule, capsule_name);
    return *to != NULL;
}

static void release_rig(PyObject *capsule) {
    raygem_free_rig(PyCapsule_GetPointer(capsule, capsule_name));
}

static PyObject *camera_model_name(PyObject *Py_UNUSED(module), PyObject *arguments) {
    size_t index;
    return PyArg_ParseTuple(arguments, "n", &index)
               ? Py_BuildValue("z", raygem_camera_model_name(index))
               : NULL;
}

/* Takes a list of floats, and gives the bytes of a raygem_camera. */
static PyObject *camera_from_model(PyObject *Py_UNUSED(module), PyObject *arguments) {
    enum { MOST_PARAMS = 4 + RAYGEM_DISTORTION_COUNT }; /* a longer list fits no model */
    const char *model;
    PyObject *list;
    if (!PyArg_ParseTuple(arguments, "sO!", &model, &PyList_Type, &list)) {
        return NULL;
    }
    const Py_ssize_t count = PyList_Size(list);
    double params[MOST_PARAMS];
    for (Py_ssize_t i = 0; i < count && i < MOST_PARAMS; i++) {
        PyObject *item = PyList_GetItem(list, i);
        if (!PyFloat_Check(item)) {
            return PyErr_Format(PyExc_TypeError, "a parameter is not a float");
        }
        params[i] = PyFloat_AsDouble(item);
    }
    raygem_camera camera;
    const raygem_error error = raygem_camera_from_model(model, params, (size_t)count, &camera);
    return error != RAYGEM_OK ? none_or_raise(error)
                              : PyBytes_FromStringAndSize((const char *)&camera, sizeof camera);
}

static PyObject *create_rig(PyObject *Py_UNUSED(module), PyObject *arguments) {
    /* Handing over the GIL costs more than preparing a few cameras. */
    enum { MANY_CAMERAS = 100 };
    PyObject *camera_array, *pose_array;
    size_t count;
    if (!PyArg_ParseTuple(arguments, "OOn", &camera_array, &pose_array, &count)) {
        return NULL;
    }
    library_call call;
    begin_call(&call);
    const raygem_camera *cameras = borrow_input(&call, camera_array, count, sizeof *cameras);
    const raygem_pose *poses = borrow_input(&call, pose_array, count, sizeof *poses);
    raygem_rig *rig = NULL;
    const bool ready = count < MANY_CAMERAS ? !call.failed : release_gil(&call);
    PyObject *none =
        end_call(&call, ready ? raygem_create_rig(cameras, poses, count, &rig) : RAYGEM_OK);
    if (none == NULL) {
        return NULL;
    }
    Py_DECREF(none);
    PyObject *capsule = PyCapsule_New(rig, capsule_name, release_rig);
    if (capsule == NULL) {
        raygem_free_rig(rig);
    }
    return capsule;
}

/* Whether an object is a plain array of `count` indices, each below `end`. NumPy takes a tenth of a
 * pose's time to say so. */
static PyObject *are_indices(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *array;
    npy_intp count;
    size_t end;
    if (!PyArg_ParseTuple(arguments, "Onn", &array, &count, &end)) {
        return NULL;
    }
    const size_t *indices = plain_data(array, NPY_INTP, 1, &count);
    bool valid = indices != NULL;
    for (npy_intp i = 0; valid && i < count; i++) {
        valid = indices[i] < end;
    }
    return PyBool_FromLong(valid);
}

raygem_keypoints borrow_keypoints(library_call *call, PyObject *tuple, size_t count) {
    raygem_keypoints keypoints = {0};
    PyObject *pixels, *indices, *peers;
    if (call->failed ||
        !PyArg_ParseTuple(tuple, "O&OOO", read_rig, &keypoints.rig, &pixels, &indices, &peers)) {
        call->failed = true;
        return keypoints;
    }
    keypoints.pixels = borrow_input(call, pixels, count, 2 * sizeof(double));
    keypoints.camera_indices = borrow_input(call, indices, count, sizeof(size_t));
    return keypoints;
}

static PyObject *rig_rays(PyObject *Py_UNUSED(module), PyObject *arguments) {
    PyObject *tuple, *ray_array, *threshold_array;
    size_t count;
    double threshold_px;
    if (!PyArg_ParseTuple(arguments, "OndOO", &tuple, &count, &threshold_px, &ray_array,
                          &threshold_array)) {
        return NULL;
    }
    library_call call;
    begin_call(&call);
    const raygem_keypoints keypoints = borrow_keypoints(&call, tuple, count);
    double *rays = borrow_output(&call, ray_array, count, 6 * sizeof *rays);
    double *thresholds = borrow_output(&call, threshold_array, count, sizeof *thresholds);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&call)) {
        error = raygem_rig_rays(&keypoints, count, threshold_px, rays, thresholds);
    }
    return end_call(&call, error);
}

static PyObject *rig_project(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const raygem_rig *rig;
    PyObject *point_array, *index_array, *pixel_array;
    size_t count;
    if (!PyArg_ParseTuple(arguments, "O&OOnO", read_rig, &rig, &point_array, &index_array, &count,
                          &pixel_array)) {
        return NULL;
    }
    library_call call;
    begin_call(&call);
    const double *points = borrow_input(&call, point_array, count, 3 * sizeof *points);
    const size_t *indices = borrow_input(&call, index_array, count, sizeof *indices);
    double *pixels = borrow_output(&call, pixel_array, count, 2 * sizeof *pixels);
    raygem_error error = RAYGEM_OK;
    if (release_gil(&call)) {
        error = raygem_rig_project(rig, points, indices, count, pixels);
    }
    return end_call(&call, error);
}

PyMethodDef camera_functions[] = {
    {"camera_model_name", camera_model_name, METH_VARARGS, NULL},
    {"camera_from_model", camera_from_model, METH_VARARGS, NULL},
    {"create_rig", create_rig, METH_VARARGS, NULL},
    {"are_indices", are_indices, METH_VARARGS, NULL},
    {"rig_rays", rig_rays, METH_VARARGS, NULL},
    {"rig_project", rig_project, METH_VARARGS, NULL},
    {0},
};
