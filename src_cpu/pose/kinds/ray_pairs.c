/* Relative pose: a row is a ray in each frame. */
#include "planar_twin.h"
#include "pose/scalar.h"
#include "pose/search/sampler.h"

static void draw_five_plus_one(pose_problem *p, size_t *sample) {
    const row_groups *g = &p->groups;
    const size_t group = raygem_draw_from_group(p, SAMPLE_SIZE - 1, sample);
    const size_t others = p->rows.count - g->size[group];
    const size_t other = random_below(&p->random, others);
    const size_t place = other < g->first[group] ? other : other + g->size[group];
    sample[SAMPLE_SIZE - 1] = others > 0 ? g->members[place] : sample[0];
}

/* Half the guesses are jolted. Lengths run from a quarter of the rig's size to 64 times it. */
static pose_guess draw_guess(random_bits *random, size_t index) {
    pose_guess guess = {{1}, 0};
    for (int j = 1; j < 4; j++) {
        guess.jolt[j] = 0.3F * (float)(index % 2) * random_signed(random);
    }
    guess.length = exp2f(2 + 4 * random_signed(random));
    return guess;
}

static size_t solve_five_plus_one(pose_problem *p, const size_t *samples, size_t count,
                                  raygem_pose *poses) {
    five_plus_one_solver *solve = p->call->routines->five_plus_one[p->fast.precision];
    return solve(&p->fast.rows, samples, count, p->threshold_rad, poses);
}

static double clean_five_plus_one(const pose_problem *p, size_t inliers) {
    return raygem_clean_from_a_group(p, inliers, 1);
}

/* The direction in which t can move unseen by the camera pair with most rows. */
static void put_main_heading(const pose_problem *p, const raygem_pose *pose, double *shift) {
    const size_t row = p->groups.members[p->groups.first[p->groups.largest]];
    const match rays = splat_row((row_table){p->rows.columns, p->rows.stride}, row);
    const vec3 baseline = crossing_of(RAYGEM_RELATIVE_POSE, splat_pose(pose), rays).baseline;
    put_vec3(shift, length_of(baseline) > 0 ? normalized(baseline) : vec3_of(0, 0, 1));
}

const pose_kind raygem_ray_pairs = {
    .id = RAYGEM_RELATIVE_POSE,
    .can_be_central = 1,
    .can_stand_still = 1,
    .group = raygem_group_by_origins,
    .rows_per_group = 5,
    .groups_per_sample = 1,
    .draw_from_groups = draw_five_plus_one,
    .draw_guess = draw_guess,
    .solve_groups = solve_five_plus_one,
    .clean_from_groups = clean_five_plus_one,
    .yields = {0.8, 0.12, 0.5},
    .find_twin = raygem_find_planar_twin,
    .put_unseen_shift = put_main_heading,
    .status_if_loose = RAYGEM_POSE_SCALE_UNOBSERVABLE,
};
