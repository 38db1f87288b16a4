/* Many simulated pose problems of one kind, laid out for one call. */
#ifndef RAYGEM_TESTS_CUDA_RIG_BATCH_H
#define RAYGEM_TESTS_CUDA_RIG_BATCH_H

#include <raygem/raygem.h>

/* Half a pixel and two pixels, at a focal length of 800. */
#define RIG_NOISE_RAD 6.25e-4
#define RIG_THRESHOLD_RAD 2.5e-3

/* Four cameras see points or lines that are 4 to 12 units ahead. A line has two rays. */
typedef struct rig_plan {
    raygem_pose_kind kind;
    size_t problem_count, row_count; /* the rows are each problem's */
    double wrong_share;
    uint64_t seed;
} rig_plan;

typedef struct rig_batch {
    rig_plan plan;
    double *rows;
    size_t *offsets;
    raygem_pose *truths;
    raygem_pose_result *results;
} rig_batch;

/* A share of wrong matches that takes about ten thousand samples. */
double hard_share(raygem_pose_kind kind);

rig_batch make_rig_batch(rig_plan plan);
void free_rig_batch(const rig_batch *batch);

/* Solves `count` problems from `first` on, into their places in batch->results. */
raygem_error solve_rig_batch(const rig_batch *batch, size_t first, size_t count,
                             const raygem_pose_options *options);

/* Of the results: how many are `ok` and near the truth, and how many samples they took. */
size_t count_solved(const rig_batch *batch);
size_t count_samples(const rig_batch *batch);

#endif
