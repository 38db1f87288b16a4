/* The kernels that are loaded, and the machine that they run on. */
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "run.h"

ptx_machine ptx_this_machine;

static ptx_kernel *loaded;

static _Noreturn void give_up(const char *cause, const char *subject) {
    fprintf(stderr, "PTX executor: %s %s\n", cause, subject);
    abort();
}

__attribute__((constructor)) static void choose_machine(void) {
    static const struct {
        const char *name;
        ptx_machine machine;
    } machines[] = {{"unfused", {.fusion = PTX_FUSE_NONE, .seed = 0}},
                    {"fused", {.fusion = PTX_FUSE_SINGLE_USES, .seed = 1}},
                    {"mixed", {.fusion = PTX_FUSE_AT_RANDOM, .seed = 2}},
                    {"alone", {.fusion = PTX_FUSE_NONE, .seed = 3, .runs_threads_alone = 1}}};
    const char *name = getenv("RAYGEM_PTX_MACHINE");
    for (size_t i = 0; i < sizeof machines / sizeof *machines; i++) {
        if (strcmp(machines[i].name, name != NULL ? name : "fused") == 0) {
            ptx_this_machine = machines[i].machine;
            return;
        }
    }
    give_up("there is no machine", name);
}

void ptx_register(ptx_kernel *kernels, size_t count) {
    for (size_t i = 0; i < count; i++) {
        kernels[i].next = loaded;
        loaded = &kernels[i];
    }
}

uint8_t *open_coverage(const ptx_kernel *kernel) {
    const char *folder = getenv("RAYGEM_PTX_COVERAGE");
    if (folder == NULL) {
        return calloc(kernel->length, 1);
    }
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, kernel->symbol);
    const int file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0644);
    void *bytes = file >= 0 && ftruncate(file, (off_t)kernel->length) == 0
                      ? mmap(NULL, kernel->length, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0)
                      : MAP_FAILED;
    if (bytes == MAP_FAILED) {
        give_up("cannot write", path);
    }
    close(file);
    return bytes;
}

ptx_counts ptx_take_counts(const char *name) {
    ptx_counts sum = {0};
    for (ptx_kernel *kernel = loaded; kernel != NULL; kernel = kernel->next) {
        if (strstr(kernel->symbol, name) == NULL) {
            continue;
        }
        const ptx_counts part = kernel->counts;
        kernel->counts = (ptx_counts){0};
        sum.launches += part.launches;
        for (int unit = 0; unit < PTX_UNIT_COUNT; unit++) {
            sum.instructions[unit] += part.instructions[unit];
        }
        sum.sectors_read += part.sectors_read;
        sum.sectors_written += part.sectors_written;
        sum.wavefronts += part.wavefronts;
        sum.bank_conflicts += part.bank_conflicts;
    }
    return sum;
}

cudaError_t ptx_launch(const char *symbol, unsigned blocks, unsigned threads, void **arguments,
                       cudaStream_t stream) {
    launch job = {loaded, blocks, threads, {0}};
    while (job.kernel != NULL && strcmp(job.kernel->symbol, symbol) != 0) {
        job.kernel = job.kernel->next;
    }
    if (job.kernel == NULL) {
        give_up("no PTX was translated for", symbol);
    }
    if (blocks == 0 || threads == 0 || threads > job.kernel->most_threads) {
        return cudaErrorInvalidConfiguration;
    }
    const ptx_variable *variables = job.kernel->variables;
    for (size_t i = 0; i < job.kernel->variable_count && variables[i].space == SPACE_PARAM; i++) {
        memcpy(job.parameters + variables[i].address, arguments[i], variables[i].size);
    }
    return emulator_launch_whole(run_launch, &job, sizeof job, stream);
}
