/* bench_pose_memory ROWS THRESHOLD_RAD reads that many ray pairs, as raw doubles, from standard
 * input, and prints the most heap bytes that their relative pose held at once. */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>

#include <raygem/pose.h>

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size);
void __real_free(void *block);

static size_t held, most_held;

static void *counted(void *block) {
    held += malloc_usable_size(block);
    most_held = held > most_held ? held : most_held;
    return block;
}

void *__wrap_malloc(size_t size) { return counted(__real_malloc(size)); }
void *__wrap_calloc(size_t count, size_t size) { return counted(__real_calloc(count, size)); }

void *__wrap_aligned_alloc(size_t alignment, size_t size) {
    return counted(__real_aligned_alloc(alignment, size));
}

void __wrap_free(void *block) {
    held -= malloc_usable_size(block);
    __real_free(block);
}

static const char *measure(double *rows, size_t count, double threshold_rad) {
    if (rows == NULL || fread(rows, 12 * sizeof *rows, count, stdin) != count) {
        return "cannot read the rows";
    }
    const raygem_pose_options options = raygem_pose_defaults(threshold_rad);
    raygem_pose_result result;
    if (raygem_relative_pose(rows, count, &options, &result, NULL) != RAYGEM_OK) {
        return raygem_last_error();
    }
    return result.status == RAYGEM_POSE_OK ? NULL : raygem_pose_status_name(result.status);
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: bench_pose_memory ROWS THRESHOLD_RAD < rows\n", stderr);
        return 2;
    }
    const size_t count = strtoul(argv[1], NULL, 10);
    double *rows = __real_calloc(count, 12 * sizeof *rows);
    const char *fault = measure(rows, count, strtod(argv[2], NULL));
    __real_free(rows);
    if (fault != NULL) {
        fprintf(stderr, "bench_pose_memory: %s\n", fault);
        return 1;
    }
    printf("%zu\n", most_held);
    return 0;
}
