#ifndef RAYGEM_SRC_POSE_DEVICE_BATCH_H
#define RAYGEM_SRC_POSE_DEVICE_BATCH_H

#include "batch.h"

/* Solves the problems with a CUDA device's help. */
raygem_error raygem_solve_batch_with_device(const pose_batch *b);

#endif
