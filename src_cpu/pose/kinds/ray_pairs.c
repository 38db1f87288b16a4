/* Relative pose: a row is a ray in each frame. */
#include "planar_twin.h"
#include "pose/search/completion.h"
#include "pose/search/orbit.h"
#include "pose/search/slight.h"
#include "pose/search/sweep.h"

static void explore(pose_problem *p, shortlist *found) {
    raygem_orbit_scene(p, found);
    raygem_add_slight_motion(p, found);
}

const pose_kind raygem_ray_pairs = {
    .id = RAYGEM_RELATIVE_POSE,
    .row_width = 12,
    .has_two_rays = 1,
    .miss_dimensions = 1,
    .group = raygem_group_by_origins,
    .evidence_keys = {{.column = 3, .by_group = 1, .most = 1},
                      {.column = 9, .by_group = 1, .most = 1}},
    .samplings = {{SOLVE_FIVE_PLUS_ONE, {1, 5, 1}, 0.8},
                  {SOLVE_SIX_ROWS, {0, 0, 6}, 0.12},
                  {SOLVE_LINEAR, {0, 0, 17}, 0.5}},
    .find_twin = raygem_find_planar_twin,
    .begin_completion = raygem_complete_from_parallax,
    .explore = explore,
    .sweep = raygem_sweep_length,
};
