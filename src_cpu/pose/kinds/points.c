/* Absolute pose from points: a row is a world point and a ray that sees it. */
#include "flipped_target.h"
#include "pencil.h"
#include "pose/search/completion.h"

const pose_kind raygem_points = {
    .id = RAYGEM_POINT_POSE,
    .row_width = 9,
    .miss_dimensions = 2,
    .group = raygem_group_as_one,
    .evidence_keys = {{.column = 9, .most = 1}},
    .samplings = {{SOLVE_THREE_POINTS, {0, 0, 3}, 0.9}},
    .find_twin = raygem_find_flipped_target,
    .begin_completion = raygem_complete_from_strays,
    .is_degenerate = raygem_all_points_are_collinear,
};
