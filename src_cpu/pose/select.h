#ifndef RAYGEM_SRC_POSE_SELECT_H
#define RAYGEM_SRC_POSE_SELECT_H

#include <stddef.h>

/* The value that sorting would put at `rank`. Reorders `values`, none of which may be NaN. */
double raygem_select(double *values, size_t count, size_t rank);

/* The value that `rank` others are no less than, or 0 if that is more. `scratch` holds rank + 1. */
float raygem_nth_largest(const float *values, size_t count, size_t rank, float *scratch);

#endif
