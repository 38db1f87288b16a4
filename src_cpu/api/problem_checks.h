/* Checks the arguments of a prepared problem's stages, for either back end. */
#ifndef RAYGEM_SRC_API_PROBLEM_CHECKS_H
#define RAYGEM_SRC_API_PROBLEM_CHECKS_H

#include "problem.h"

/* Checks the problem and the options, which may be NULL, and copies those to `options`. */
raygem_error raygem_begin_stage(const raygem_problem *problem, const raygem_stage_options *given,
                                raygem_stage_options *options);

/* Row indices are checked only if they are in host memory. A linear sample must also be large
 * enough. */
raygem_error raygem_check_samples(const raygem_problem *problem,
                                  const raygem_stage_options *options, const size_t *samples,
                                  size_t sample_size, size_t sample_count, const void *poses);
raygem_error raygem_check_linear_samples(const raygem_problem *problem,
                                         const raygem_stage_options *options, const size_t *samples,
                                         size_t sample_size, size_t sample_count,
                                         const void *poses);

#endif
