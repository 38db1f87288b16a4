/* bench_pose_memory ROWS THRESHOLD_RAD reads that many ray pairs, as raw doubles, from standard
 * input, and prints the most heap bytes that their relative pose held at once. */
#include <stdio.h>
#include <stdlib.h>

#include <raygem/pose.h>

#include "support/allocations.h"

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
    double *rows = calloc(count, 12 * sizeof *rows);
    watch_allocations(NO_FAILURE);
    const char *fault = measure(rows, count, strtod(argv[2], NULL));
    const allocation_record record = stop_watching_allocations();
    free(rows);
    if (fault != NULL) {
        fprintf(stderr, "bench_pose_memory: %s\n", fault);
        return 1;
    }
    printf("%ld\n", record.most_held_bytes);
    return 0;
}
