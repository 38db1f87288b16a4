/* One pose problem of the paper's applications. */
#ifndef BENCH_PAPER_FRAME_H
#define BENCH_PAPER_FRAME_H

#include <stdbool.h>
#include <stdio.h>

#include <raygem/pose.h>

typedef struct frame {
    raygem_pose_kind kind;
    size_t row_count;
    double threshold_rad;
    raygem_pose start;
    double *rows; /* the caller frees them */
} frame;

/* Reads native doubles: the fields above, in order. False at the end of the input. */
bool read_frame(FILE *input, frame *next);

/* W such that x' W x is the sum over the rows of (l2' X l1)², with unit directions. The paper
 * leaves out the square. */
void incidence_weights(const frame *f, double weights[36 * 36]);

#endif
