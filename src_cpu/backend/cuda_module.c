/* Finds and loads the CUDA module. */
#include "cuda_module.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "error.h"

/* No lock: threads that race here get the same table from dlopen(), and fork() strands nothing. */
static const raygem_cuda_module *_Atomic loaded;

/* The folder of the file that holds this code: a shared library, or a statically linked program.
 * dladdr() would give the name that it was opened by, which may be relative or a link. */
static void find_own_folder(char folder[PATH_MAX]) {
    folder[0] = '\0';
    FILE *maps = fopen("/proc/self/maps", "re");
    if (maps == NULL) {
        return;
    }
    const uintptr_t here = (uintptr_t)find_own_folder;
    char line[PATH_MAX];
    while (folder[0] == '\0' && fgets(line, sizeof line, maps) != NULL) {
        char *dash;
        const uintptr_t begin = strtoumax(line, &dash, 16);
        const char *path = strchr(line, '/');
        if (path != NULL && *dash == '-' && begin <= here && here < strtoumax(dash + 1, NULL, 16)) {
            snprintf(folder, PATH_MAX, "%.*s", (int)(strrchr(path, '/') + 1 - path), path);
        }
    }
    fclose(maps);
}

static raygem_error read_table(void *library, const char *path, const raygem_cuda_module **module) {
    const raygem_cuda_module *table = dlsym(library, RAYGEM_CUDA_MODULE_SYMBOL);
    if (table != NULL && table->release == RAYGEM_CUDA_MODULE_RELEASE &&
        table->size == sizeof *table) {
        *module = table;
        return RAYGEM_OK;
    }
    dlclose(library);
    return raygem_fail(RAYGEM_ERROR_UNAVAILABLE, "%s is not the CUDA module of raygem %s", path,
                       raygem_version());
}

static raygem_error open_at(const char *path, const raygem_cuda_module **module) {
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (library == NULL) {
        return raygem_fail(RAYGEM_ERROR_UNAVAILABLE, "cannot load the CUDA module: %s", dlerror());
    }
    return read_table(library, path, module);
}

static raygem_error search(const raygem_cuda_module **module) {
    static const char *const places[] = {"", "../" RAYGEM_INSTALL_LIBDIR "/", "../lib/"};
    char folder[PATH_MAX];
    find_own_folder(folder);
    for (size_t i = 0; folder[0] != '\0' && i < sizeof places / sizeof *places; i++) {
        char path[2 * PATH_MAX];
        snprintf(path, sizeof path, "%s%s" RAYGEM_CUDA_MODULE_FILE, folder, places[i]);
        if (access(path, F_OK) == 0) {
            return open_at(path, module);
        }
    }
    void *library = dlopen(RAYGEM_CUDA_MODULE_FILE, RTLD_NOW | RTLD_LOCAL);
    if (library == NULL) {
        return raygem_fail(RAYGEM_ERROR_UNAVAILABLE,
                           "no CUDA module: " RAYGEM_CUDA_MODULE_FILE " is not in %s nor on the "
                           "library path; build raygem with nvcc on PATH to get it",
                           folder[0] != '\0' ? folder : "raygem's folder");
    }
    return read_table(library, RAYGEM_CUDA_MODULE_FILE, module);
}

raygem_error raygem_load_cuda(const raygem_cuda_module **module) {
    *module = atomic_load(&loaded);
    if (*module != NULL) {
        return RAYGEM_OK;
    }
    const char *chosen = secure_getenv("RAYGEM_CUDA_MODULE");
    const raygem_error error = chosen && *chosen ? open_at(chosen, module) : search(module);
    if (error == RAYGEM_OK) {
        atomic_store(&loaded, *module);
    }
    return error;
}

raygem_error raygem_release_memory(void) {
    const raygem_cuda_module *module = atomic_load(&loaded);
    return module != NULL ? raygem_cuda_outcome(module, module->release_memory()) : RAYGEM_OK;
}

raygem_error raygem_describe_cublas(char *text, size_t size) {
    const raygem_cuda_module *module;
    raygem_error error = raygem_load_cuda(&module);
    size = text != NULL ? size : 0;
    if (error == RAYGEM_OK) {
        error = raygem_cuda_outcome(module, module->describe_cublas(text, size));
    }
    if (error != RAYGEM_OK) {
        snprintf(text, size, "%s", raygem_last_error());
    }
    return error;
}

raygem_error raygem_cuda_outcome(const raygem_cuda_module *module, raygem_error error) {
    return error == RAYGEM_OK ? error : raygem_fail(error, "%s", module->last_error());
}
