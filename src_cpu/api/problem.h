/* What a prepared problem holds. */
#ifndef RAYGEM_SRC_API_PROBLEM_H
#define RAYGEM_SRC_API_PROBLEM_H

#include <pthread.h>

#include <raygem/problem.h>

#include "backend/cpu_pose.h"
#include "pose_call.h"

/* The little that changes after a problem is prepared. */
typedef struct guarded_state {
    pthread_mutex_t lock;
    void *session;       /* on the CUDA back end; NULL on the CPU's */
    pool_entry *entries; /* NULL until samples are first drawn */
    row_pool pool;
    sample_recipe recipe;
} guarded_state;

struct raygem_problem {
    pose_call call;       /* its options have no pointer of the caller's */
    working_columns rows; /* in the caller's order */
    stage_rows stage;
    double *given; /* the caller's rows, and then any thresholds */
    guarded_state *guarded;
};

/* A problem that serves one call of the caller's, for which it need not keep the rows as given.
 * `call` is checked. */
raygem_error raygem_prepare_briefly(const pose_call *call, const double *rows, size_t row_count,
                                    raygem_problem **problem);

/* Such a problem needs this before it scores about so many poses. */
raygem_error raygem_prepare_scoring(raygem_problem *problem, size_t pose_count);

/* Frees the problem. Returns `outcome`, or its own failure if that was RAYGEM_OK. */
raygem_error raygem_close_prepared(raygem_problem *problem, raygem_error outcome);

/* Checks the problem and the options, which may be NULL, and copies those. */
raygem_error raygem_begin_stage(const raygem_problem *problem, const raygem_stage_options *given,
                                raygem_stage_options *options);

/* Row indices are checked only on the host. */
raygem_error raygem_check_linear_samples(const raygem_problem *problem,
                                         const raygem_stage_options *options, const size_t *samples,
                                         size_t sample_size, size_t sample_count,
                                         const void *poses);

/* For a problem with a session, checked arguments, and at least one sample or pose. */
raygem_error raygem_linear_on_device(const raygem_problem *problem, const size_t *samples,
                                     size_t sample_size, size_t sample_count,
                                     const raygem_stage_options *options, raygem_pose_arrays poses);
raygem_error raygem_score_on_device(const raygem_problem *problem, raygem_pose_arrays poses,
                                    size_t pose_count, const raygem_stage_options *options,
                                    size_t *inlier_counts, double *costs);

#endif
