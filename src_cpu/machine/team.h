#ifndef RAYGEM_SRC_MACHINE_TEAM_H
#define RAYGEM_SRC_MACHINE_TEAM_H

#include <raygem/pose.h>

#include "backend/error.h"

/* `options` are the caller's, with a should_stop that any thread may poll. */
typedef raygem_error pose_task(void *context, size_t index, const raygem_pose_options *options);

/* Runs tasks 0 up to `count` on the threads that `options` allow. After a failure no further task
 * starts, and its error and message become the calling thread's. */
raygem_error raygem_run_tasks(pose_task *task, void *context, size_t count,
                              const raygem_pose_options *options);

static inline raygem_error poll_caller(const raygem_pose_options *options) {
    if (options->should_stop != NULL && options->should_stop(options->context)) {
        return raygem_fail(RAYGEM_ERROR_STOPPED, "options.should_stop ended the call");
    }
    return RAYGEM_OK;
}

#endif
