#ifndef RAYGEM_SRC_POSE_SELECT_H
#define RAYGEM_SRC_POSE_SELECT_H

#include <stddef.h>

/* The value that sorting would put at `rank`. Reorders `values`, none of which may be NaN. */
double raygem_select(double *values, size_t count, size_t rank);

#endif
