/* The checks of raygem selftest. Each says what went wrong through last_failure(). */
#ifndef CLI_CHECKS_H
#define CLI_CHECKS_H

#include <raygem/raygem.h>

#include "base/failure.h"

/* Where to run: a back end, and the instruction set for its work on the CPU. */
typedef struct check_target {
    raygem_backend backend;
    const char *isa;
} check_target;

/* The CPU's narrowest instruction set. */
check_target reference_target(void);

/* Corrects made-up matrices, and holds the results against their definition and against the CPU's
 * baseline instruction set. */
bool check_correction(check_target target, size_t real_size, raygem_method method,
                      bool up_to_scale);

/* Finds a known pose among wrong matches, and the inliers that the baseline finds. */
bool check_pose(check_target target, raygem_pose_kind kind);

/* Finds one among so many wrong matches that a device takes over the search. */
bool check_long_search(check_target target, raygem_pose_kind kind);

/* Makes linear hypotheses on a prepared problem, and counts the inliers that the baseline counts.
 */
bool check_stages(check_target target, raygem_pose_kind kind);

#endif
