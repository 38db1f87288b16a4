/* The library's correction in either precision, and the report of what it found. */
#ifndef CLI_CORRECTION_H
#define CLI_CORRECTION_H

#include <raygem/raygem.h>

#include "base/buffer.h"

/* Arrays with an entry a matrix. All but `status` may be NULL. */
typedef struct findings {
    size_t real_size;
    void *rotation, *translation, *distance, *scale, *gap;
    uint32_t *iterations;
    uint8_t *status;
} findings;

/* Lays the arrays out in `memory`: all of them, or only the statuses. */
findings place_findings(buffer *memory, size_t real_size, size_t count, bool all);

bool correct_in_place(void *matrices, size_t count, const findings *found,
                      const raygem_correct_options *options);

#define REPORT_HEADER                                                                              \
    "index,status,distance,gap,scale,iterations,r00,r01,r02,r10,r11,r12,r20,r21,r22,tx,ty,tz\n"

void append_report(buffer *to, const findings *found, uint64_t first_index, size_t count);

#endif
