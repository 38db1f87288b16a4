#ifndef RAYGEM_TESTS_POSE_BACKEND_H
#define RAYGEM_TESTS_POSE_BACKEND_H

#include <raygem/core.h>

/* Each program that links the pose suite defines this. A test calls it before anything else, and
 * perhaps again later, so it may set a device up or skip the test. */
raygem_backend pose_test_backend(void);

#endif
