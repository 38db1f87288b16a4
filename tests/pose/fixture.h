#ifndef RAYGEM_TESTS_POSE_FIXTURE_H
#define RAYGEM_TESTS_POSE_FIXTURE_H

#include <criterion/criterion.h>

#include "measures.h"
#include "scenes.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define ASSERT_OK(call) cr_assert_eq(call, RAYGEM_OK, "%s", raygem_last_error())

/* Runs the body once for each instruction set of this machine, or once on a device. */
#define FOR_EACH_ISA for (size_t isa = 0; use_isa(isa); isa++)
int use_isa(size_t index);

/* The defaults, at THRESHOLD, on the back end under test. */
raygem_pose_options test_options(void);

/* Ray pairs or lines with 30% wrong matches and half a pixel of noise. */
scene_plan usual_plan(raygem_pose_kind kind);

/* Also checks that the parts of the result agree with each other and with the rows. */
raygem_pose_result estimate_with(const scene *s, const raygem_pose_options *options);
raygem_pose_result estimate(const scene *s);

void expect_status(const char *name, const raygem_pose_result *result, raygem_pose_status status);

#endif
