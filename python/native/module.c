/* The module raygem._native, and what core.h tells of the library. */
#define RAYGEM_IMPORTS_NUMPY
#include "numpy_api.h"

static PyObject *describe_backend(PyObject *Py_UNUSED(module), PyObject *name) {
    raygem_backend backend = RAYGEM_BACKEND_AUTO;
    if (!read_backend(name, &backend)) {
        return NULL;
    }
    char text[1024] = "";
    PyThreadState *thread = PyEval_SaveThread();
    const raygem_error error = raygem_describe_backend(backend, text, sizeof text);
    PyEval_RestoreThread(thread);
    return Py_BuildValue("NN", PyBool_FromLong(error == RAYGEM_OK),
                         PyUnicode_DecodeFSDefault(text));
}

static PyObject *describe_cublas(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing)) {
    char text[1024] = "";
    PyThreadState *thread = PyEval_SaveThread();
    const raygem_error error = raygem_describe_cublas(text, sizeof text);
    PyEval_RestoreThread(thread);
    return error == RAYGEM_OK ? PyUnicode_DecodeFSDefault(text) : Py_BuildValue("");
}

static PyObject *release_memory(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing)) {
    PyThreadState *thread = PyEval_SaveThread();
    const raygem_error error = raygem_release_memory();
    PyEval_RestoreThread(thread);
    return none_or_raise(error);
}

static PyObject *isa(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing)) {
    return PyUnicode_FromString(raygem_isa());
}

static PyObject *available_isa(PyObject *Py_UNUSED(module), PyObject *index) {
    size_t place = 0;
    return read_size(index, "index", &place) ? Py_BuildValue("z", raygem_available_isa(place))
                                             : NULL;
}

static PyObject *set_isa(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const char *name;
    return PyArg_ParseTuple(arguments, "z:set_isa", &name) ? none_or_raise(raygem_set_isa(name))
                                                           : NULL;
}

static PyObject *default_threads(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing)) {
    return PyLong_FromLong(raygem_default_threads());
}

static PyMethodDef core_functions[] = {
    {"describe_backend", describe_backend, METH_O, NULL},
    {"describe_cublas", describe_cublas, METH_NOARGS, NULL},
    {"release_memory", release_memory, METH_NOARGS, NULL},
    {"isa", isa, METH_NOARGS, NULL},
    {"available_isa", available_isa, METH_O, NULL},
    {"set_isa", set_isa, METH_VARARGS, NULL},
    {"default_threads", default_threads, METH_NOARGS, NULL},
    {0},
};

static PyModuleDef definition = {
    PyModuleDef_HEAD_INIT,
    .m_name = "raygem._native",
    .m_size = -1,
    .m_methods = core_functions,
};

static bool add_functions(PyObject *module) {
    PyMethodDef *const parts[] = {calibration_functions, camera_functions,   correction_functions,
                                  dlpack_functions,      geometry_functions, pixel_pose_functions,
                                  pose_functions,        problem_functions,  problem_cuda_functions,
                                  result_functions};
    for (size_t i = 0; i < sizeof parts / sizeof(PyMethodDef *); i++) {
        if (PyModule_AddFunctions(module, parts[i]) != 0) {
            return false;
        }
    }
    return true;
}

PyMODINIT_FUNC PyInit__native(void) {
    import_array();
    PyObject *module = PyModule_Create(&definition);
    if (module == NULL || !add_exceptions(module) || !add_functions(module) ||
        PyModule_AddStringConstant(module, "VERSION", raygem_version()) != 0) {
        Py_XDECREF(module);
        return NULL;
    }
    return module;
}
