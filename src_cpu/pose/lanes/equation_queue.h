/* Normal equations, summed a batch at a time. Their 27 sums do not fit in registers beside the work
 * on a row, but a few at a time do. */
#ifndef RAYGEM_SRC_POSE_LANES_EQUATION_QUEUE_H
#define RAYGEM_SRC_POSE_LANES_EQUATION_QUEUE_H

#include "row_lanes.h"

enum { QUEUE_LENGTH = 16 };

typedef struct queued_equation {
    lane gradient[6];
    lane pull, curvature;
} queued_equation;

typedef struct equation_queue {
    normal_equations sum;
    queued_equation waiting[QUEUE_LENGTH];
    int count;
} equation_queue;

RAYGEM_INLINE void start_queue(equation_queue *queue) {
    queue->sum = no_equations();
    queue->count = 0;
}

/* Rows `first` up to `end` of the Hessian and of the gradient. */
RAYGEM_INLINE void sum_rows(equation_queue *queue, int first, int end) {
    normal_equations part = no_equations();
    for (const queued_equation *e = queue->waiting; e < queue->waiting + queue->count; e++) {
        RAYGEM_UNROLL
        for (int i = first; i < end; i++) {
            const lane curved = e->curvature * e->gradient[i];
            part.gradient[i] += e->pull * e->gradient[i];
            RAYGEM_UNROLL
            for (int j = 0; j <= i; j++) {
                part.hessian[packed(i, j)] += curved * e->gradient[j];
            }
        }
    }
    RAYGEM_UNROLL
    for (int i = first; i < end; i++) {
        queue->sum.gradient[i] += part.gradient[i];
        RAYGEM_UNROLL
        for (int j = 0; j <= i; j++) {
            queue->sum.hessian[packed(i, j)] += part.hessian[packed(i, j)];
        }
    }
}

RAYGEM_OUTLINE void empty_queue(equation_queue *queue) {
    sum_rows(queue, 0, 3);
    sum_rows(queue, 3, 5);
    sum_rows(queue, 5, 6);
    queue->count = 0;
}

/* As add_equation(). */
RAYGEM_INLINE void queue_equation(equation_queue *queue, linearised row, lane weight,
                                  lane curvature) {
    queued_equation *e = &queue->waiting[queue->count++];
    RAYGEM_UNROLL
    for (int i = 0; i < 6; i++) {
        e->gradient[i] = row.gradient[i];
    }
    e->pull = weight * row.angle;
    e->curvature = curvature;
    if (__builtin_expect(queue->count == QUEUE_LENGTH, 0)) {
        empty_queue(queue);
    }
}

/* `gradient` may be NULL. */
RAYGEM_OUTLINE void put_sums(equation_queue *queue, double *hessian, double *gradient) {
    empty_queue(queue);
    for (int j = 0; j < 21; j++) {
        hessian[j] = total(queue->sum.hessian[j]);
    }
    for (int j = 0; j < 6 && gradient != NULL; j++) {
        gradient[j] = total(queue->sum.gradient[j]);
    }
}

#endif
