/* Absolute pose from lines: a row is a world line and a ray that meets it. */
#include "flipped_target.h"
#include "pencil.h"
#include "pose/search/completion.h"

/* By line and origin; or by line alone, where origins seldom repeat. */
static void group_by_line(const working_columns *rows, const row_keys *keys, row_groups *groups) {
    raygem_group_by_columns(rows, 9, keys, groups);
    if (!are_mostly_usable(groups, rows->count)) {
        raygem_group_by_columns(rows, 6, keys, groups);
    }
}

const pose_kind raygem_lines = {
    .id = RAYGEM_ABSOLUTE_POSE,
    .row_width = 12,
    .has_two_points = 1,
    .miss_dimensions = 1,
    .group = group_by_line,
    .groups_fit_together = 1,
    /* A corner lies on two lines, and tells of both. */
    .evidence_keys = {{.column = 9, .by_group = 1, .most = 1}, {.column = 9, .most = 2}},
    .samplings = {{SOLVE_THREE_LINES, {3, 2, 0}, 0.6},
                  {SOLVE_SIX_ROWS, {0, 0, 6}, 0.02},
                  {SOLVE_LINEAR, {0, 0, 17}, 0.5}},
    .find_twin = raygem_find_flipped_target,
    .begin_completion = raygem_complete_from_strays,
    .is_degenerate = raygem_all_lines_form_pencil,
    .inliers_are_degenerate = raygem_inlier_lines_form_pencil,
};
