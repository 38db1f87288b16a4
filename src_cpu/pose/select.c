#include "select.h"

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
        const double pivot = values[count - 1];
        const size_t below = partition(values, count - 1, pivot);
        if (rank == below) {
            return pivot;
        }
        if (rank < below) {
            count = below;
        } else {
            values += below;
            count -= below + 1;
            rank -= below + 1;
        }
    }
    return values[0];
}
