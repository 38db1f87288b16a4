/* Absolute pose from lines: a row is a world line and a ray that meets it. */
#include <math.h>

#include "pencil.h"
#include "pose/search/sampler.h"

enum { LINES_PER_SAMPLE = 3 };

/* By line and origin; or by line alone, where origins seldom repeat. */
static int group_by_line(const working_columns *rows, row_groups *groups) {
    return raygem_group_by_columns(rows, 9, groups) &&
           (are_mostly_usable(groups, rows->count) || raygem_group_by_columns(rows, 6, groups));
}

static void draw_three_lines(pose_problem *p, size_t *sample) {
    for (size_t line = 0; line < LINES_PER_SAMPLE; line++) {
        raygem_draw_from_group(p, 2, sample + 2 * line);
    }
}

/* Lines give no hint of the rotation. */
static pose_guess draw_guess(random_bits *random, size_t index) {
    (void)index;
    pose_guess guess = {{0}, 0};
    for (int j = 0; j < 4; j++) {
        guess.jolt[j] = random_signed(random);
    }
    return guess;
}

/* Segments start all but solved. */
static size_t solve_three_lines(pose_problem *p, const size_t *samples, size_t count,
                                raygem_pose *poses) {
    return raygem_solve_from_guesses(p, samples, count, 3, poses);
}

static double clean_three_lines(const pose_problem *p, size_t inliers) {
    return pow(raygem_clean_from_a_group(p, inliers, 0), LINES_PER_SAMPLE);
}

const pose_kind raygem_lines = {
    .id = RAYGEM_ABSOLUTE_POSE,
    .has_two_points = 1,
    .group = group_by_line,
    .rows_per_group = 2,
    .groups_per_sample = LINES_PER_SAMPLE,
    .groups_fit_together = 1,
    .draw_from_groups = draw_three_lines,
    .draw_guess = draw_guess,
    .solve_groups = solve_three_lines,
    .clean_from_groups = clean_three_lines,
    .yields = {0.08, 0.02, 0.5},
    .is_degenerate = raygem_all_lines_form_pencil,
    .inliers_are_degenerate = raygem_inlier_lines_form_pencil,
    .status_if_loose = RAYGEM_POSE_DEGENERATE_LINES,
};
