/* The results of the pose functions, as the package's PoseResult. */
#ifndef RAYGEM_PYTHON_RESULTS_H
#define RAYGEM_PYTHON_RESULTS_H

#include "binding.h"

/* Where the library writes the results of `count` problems. Problem i has the rows from offsets[i]
 * up to offsets[i + 1]; a lone problem needs no offsets. */
typedef struct pose_outputs {
    raygem_pose_result *results;
    uint8_t *inlier_mask;
    const size_t *offsets;
    size_t count, row_count;
} pose_outputs;

/* `offset_array` is None for a lone problem. Without memory the call fails. */
pose_outputs allocate_outputs(library_call *call, PyObject *offset_array, size_t count,
                              size_t row_count);

/* Ends the call and frees the outputs. Gives the PoseResult of a lone problem, a list of them if
 * there are offsets, or NULL with the error raised. */
PyObject *end_with_results(library_call *call, pose_outputs outputs, raygem_error error);

#endif
