/* The table through which the library reaches its CUDA module. */
#ifndef RAYGEM_SRC_BACKEND_CUDA_MODULE_H
#define RAYGEM_SRC_BACKEND_CUDA_MODULE_H

#include "correct_job.h"
#include "search_backend.h"

#define RAYGEM_CUDA_MODULE_FILE "libraygem_cuda.so"
#define RAYGEM_CUDA_MODULE_SYMBOL "raygem_cuda_module_table"

/* The table and the structs that it passes are private, so both sides must be of one release. */
#define RAYGEM_CUDA_MODULE_RELEASE                                                                 \
    (RAYGEM_VERSION_MAJOR * 1000000 + RAYGEM_VERSION_MINOR * 1000 + RAYGEM_VERSION_PATCH)

typedef struct raygem_cuda_module {
    uint32_t release; /* this and `size` never move */
    uint32_t size;
    /* The cause of this thread's latest failure in the module. */
    const char *(*last_error)(void);
    raygem_error (*find_devices)(void);
    raygem_error (*describe)(char *text, size_t size);
    raygem_error (*describe_cublas)(char *text, size_t size);
    raygem_error (*release_memory)(void);
    raygem_error (*correct)(const raygem_correct_job *job);
    raygem_error (*synchronize)(int64_t device, void *stream);
    raygem_pose_backend pose;
    raygem_search_backend search;
} raygem_cuda_module;

/* Loads the module if no call has yet. It then stays for the life of the process. */
raygem_error raygem_load_cuda(const raygem_cuda_module **module);

/* Takes what a function of the module returned, and makes its cause raygem_last_error(). */
raygem_error raygem_cuda_outcome(const raygem_cuda_module *module, raygem_error error);

#endif
