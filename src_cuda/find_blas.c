#include "find_blas.h"

#include <dlfcn.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "failure.h"

#ifndef RAYGEM_CUBLAS_STEM
#define RAYGEM_CUBLAS_STEM "libcublas"
#endif

/* cuBLAS has a runtime of its own, so any version that the driver runs will do. */
enum { NEWEST_VERSION = CUDART_VERSION / 1000, OLDEST_VERSION = 11 };

#define IN_PACKAGES "nvidia/*/lib"
#define IN_PYTHON "python3*/*-packages/" IN_PACKAGES

static const char *chosen_file(void) {
    const char *chosen = secure_getenv("RAYGEM_CUBLAS");
    return chosen != NULL && *chosen != '\0' ? chosen : NULL;
}

static void *open_file(const char *path) { return dlopen(path, RTLD_NOW | RTLD_LOCAL); }

/* `folder` is taken as it is written, and `pattern` as glob() takes it. */
static void *open_under(const char *folder, const char *pattern, const char *file) {
    if (folder == NULL || *folder == '\0') {
        return NULL;
    }
    char path[3 * PATH_MAX];
    size_t length = 0;
    for (size_t i = 0; i < PATH_MAX && folder[i] != '\0'; i++) {
        if (strchr("*?[\\", folder[i]) != NULL) {
            path[length++] = '\\';
        }
        path[length++] = folder[i];
    }
    snprintf(path + length, sizeof path - length, "/%s/%s", pattern, file);
    glob_t found = {0};
    void *library = NULL;
    (void)glob(path, 0, NULL, &found);
    for (size_t i = 0; library == NULL && i < found.gl_pathc; i++) {
        library = open_file(found.gl_pathv[i]);
    }
    globfree(&found);
    return library;
}

static void find_module_folder(char folder[PATH_MAX]) {
    Dl_info module;
    const char *slash =
        dladdr((void *)find_module_folder, &module) != 0 ? strrchr(module.dli_fname, '/') : NULL;
    const int length = slash != NULL ? (int)(slash - module.dli_fname) : 0;
    snprintf(folder, PATH_MAX, "%.*s", length, slash != NULL ? module.dli_fname : "");
}

static void *open_version(int version) {
    char file[NAME_MAX];
    char module[PATH_MAX];
    snprintf(file, sizeof file, RAYGEM_CUBLAS_STEM ".so.%d", version);
    find_module_folder(module);
    const char *const places[][2] = {{module, "../../" IN_PACKAGES},
                                     {module, IN_PYTHON},
                                     {secure_getenv("VIRTUAL_ENV"), "lib/" IN_PYTHON},
                                     {secure_getenv("CONDA_PREFIX"), "lib/" IN_PYTHON},
                                     {secure_getenv("HOME"), ".local/lib/" IN_PYTHON},
                                     {"/usr/local", "lib/" IN_PYTHON},
                                     {secure_getenv("CUDA_HOME"), "lib*"},
                                     {"/usr/local/cuda", "lib*"}};
    void *library = open_file(file);
    for (size_t i = 0; library == NULL && i < sizeof places / sizeof *places; i++) {
        library = open_under(places[i][0], places[i][1], file);
    }
    return library;
}

void *raygem_find_blas(void) {
    if (chosen_file() != NULL) {
        return open_file(chosen_file());
    }
    void *library = NULL;
    for (int version = NEWEST_VERSION; library == NULL && version >= OLDEST_VERSION; version--) {
        library = open_version(version);
    }
    return library;
}

raygem_error raygem_explain_missing_blas(void) {
    if (chosen_file() != NULL) {
        return raygem_fail(RAYGEM_ERROR_UNAVAILABLE,
                           "RAYGEM_CUBLAS names %s, which does not load as cuBLAS", chosen_file());
    }
    return raygem_fail(RAYGEM_ERROR_UNAVAILABLE,
                       RAYGEM_CUBLAS_STEM ".so.%d is not on the library path nor among pip's "
                                          "packages; set RAYGEM_CUBLAS to its path",
                       NEWEST_VERSION);
}
