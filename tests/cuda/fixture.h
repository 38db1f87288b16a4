/* Batches, and calls on the emulated device, for the tests of this folder. */
#ifndef RAYGEM_TESTS_CUDA_FIXTURE_H
#define RAYGEM_TESTS_CUDA_FIXTURE_H

#include <criterion/criterion.h>
#include <emulator.h>
#include <raygem/raygem.h>

#define assert_cuda(call) cr_assert_eq((call), cudaSuccess)
#define assert_ok(call) cr_assert_eq((call), RAYGEM_OK, "%s", raygem_last_error())

/* Fails unless `actual` is `expected` and raygem_last_error() holds `words`. */
void assert_error(raygem_error actual, raygem_error expected, const char *words);

/* Random matrices, among them ties, huge ones and NaNs, which take the rare route. To be freed. */
double *mixed_batch(size_t count);

/* Rays from scattered origins, whose second directions are off by about `noise` / 5. To be freed.
 */
double *noisy_rays(size_t count, double noise, raygem_pose *truth);

/* Zeros, to be freed. */
void *host_array(size_t size);

/* On the current device, to be given to cudaFree(). */
void *device_copy(const void *from, size_t size);

void assert_device_holds(const void *device, const void *expected, size_t size);

cudaStream_t new_stream(void);

raygem_correct_options on_cuda(raygem_memory memory, cudaStream_t stream);

/* Asks for the matrices alone. */
raygem_error correct_into(double *to, const double *from, size_t count,
                          raygem_correct_options options);

/* What the device makes of a batch by the plainest way. To be freed. */
double *corrected_batch(const double *matrices, size_t count);

/* Poses from the true one to useless ones, on rows of which many lie near the threshold. */
void assert_scores_as_cpu(raygem_pose_kind kind, size_t row_count, size_t pose_count);

/* Problems that the CPU's first rounds cannot solve, so that their poses are the device's. */
void assert_solves_hard_problems(raygem_pose_kind kind, size_t problem_count);

enum { MATRIX_SIZE = 36 * sizeof(double) };

#endif
