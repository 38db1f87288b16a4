#ifndef RAYGEM_CUDA_POSE_DEVICE_STAGES_H
#define RAYGEM_CUDA_POSE_DEVICE_STAGES_H

#include "pose/stages.h"

extern const raygem_pose_stages raygem_device_pose_stages;

#endif
