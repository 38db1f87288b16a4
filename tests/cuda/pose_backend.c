#include "pose/backend.h"

raygem_backend pose_test_backend(void) { return RAYGEM_BACKEND_CUDA; }
