#include "select.h"

#include <math.h>

/* Moves the values below `pivot` to the front, without a branch to mispredict, and counts them. */
static size_t partition(double *values, size_t count, double pivot) {
    size_t below = 0;
    for (size_t i = 0; i < count; i++) {
        const double value = values[i];
        values[i] = values[below];
        values[below] = value;
        below += value < pivot;
    }
    return below;
}

double raygem_select(double *values, size_t count, size_t rank) {
    while (count > 1) {
        const double pivot = values[count / 2];
        const size_t below = partition(values, count, pivot);
        if (rank < below) {
            count = below;
            continue;
        }
        /* Many equal values would otherwise be peeled off one at a time. */
        const size_t done =
            below > 0 ? below : partition(values, count, nextafter(pivot, INFINITY));
        if (below == 0 && (rank < done || done == 0)) {
            return pivot;
        }
        values += done;
        count -= done;
        rank -= done;
    }
    return values[0];
}

/* `heap` has its least value first, which `value` replaces. */
static void sift_down(float *heap, size_t size, float value) {
    size_t place = 0;
    for (size_t child = 1; child < size; place = child, child = 2 * child + 1) {
        child += child + 1 < size && heap[child + 1] < heap[child];
        if (heap[child] >= value) {
            break;
        }
        heap[place] = heap[child];
    }
    heap[place] = value;
}

float raygem_nth_largest(const float *values, size_t count, size_t rank, float *scratch) {
    for (size_t i = 0; i <= rank; i++) {
        scratch[i] = 0;
    }
    for (size_t i = 0; i < count; i++) {
        if (values[i] > scratch[0]) {
            sift_down(scratch, rank + 1, values[i]);
        }
    }
    return scratch[0];
}
