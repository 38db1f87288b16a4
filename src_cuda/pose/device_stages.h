#ifndef RAYGEM_CUDA_POSE_DEVICE_STAGES_H
#define RAYGEM_CUDA_POSE_DEVICE_STAGES_H

#include "pose_backend.h"

extern const raygem_pose_backend raygem_device_pose_backend;

#endif
