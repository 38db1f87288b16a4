/* The share of exact samples whose true pose is among the solutions. */
#include <criterion/criterion.h>

#include "kernels.h"
#include "pose/vector.h"
#include "support/geometry.h"

enum { SAMPLES = 2000, POINTS = 0, LINES = 1 };

typedef struct outcome {
    double solved_share;
    size_t poses, poses_behind;
} outcome;

static int is_behind(const sample *s, const raygem_pose *pose) {
    for (int i = 0; i < (s->of_lines ? 6 : 3); i++) {
        const double *row = s->rows[i];
        const vector along = rotated(pose->rotation, vector_at(row + 3));
        vector seen = plus(rotated(pose->rotation, vector_at(row)), vector_at(pose->translation));
        seen = minus(seen, vector_at(row + 6));
        seen = minus(seen, times(s->of_lines * dot(seen, along), along));
        if (!(dot(unit(seen), vector_at(row + 9)) > -1e-3)) {
            return 1;
        }
    }
    return 0;
}

static outcome try_plan(solver *solve, const sample_plan *plan, int of_lines, double tolerance) {
    static sample samples[SAMPLES];
    static pose_list found[SAMPLES];
    random_source source = {2024};
    for (size_t i = 0; i < SAMPLES; i++) {
        samples[i] = draw_sample(&source, plan, of_lines);
    }
    solve(samples, SAMPLES, found);
    outcome sum = {0};
    for (size_t i = 0; i < SAMPLES; i++) {
        const raygem_pose *truth = &samples[i].truth;
        double least = INFINITY;
        for (size_t k = 0; k < found[i].count; k++) {
            const raygem_pose *pose = &found[i].poses[k];
            const double shift = distance_between(pose->translation, truth->translation, 3);
            least = fmin(least, distance_between(pose->rotation, truth->rotation, 9) +
                                    shift / (1 + plan->distance));
            sum.poses_behind += (size_t)is_behind(&samples[i], pose);
        }
        sum.poses += found[i].count;
        sum.solved_share += (least < tolerance) / (double)SAMPLES;
    }
    return sum;
}

static void expect_yield(const sample_plan *plan, int of_lines, double in_float) {
    solver *const solvers[] = {solve_in_double_vectors, solve_in_float_vectors,
                               solve_in_float_scalars};
    for (int i = 0; i < 3; i++) {
        const outcome o = try_plan(solvers[i], plan, of_lines, i == 0 ? 1e-7 : 1e-3);
        cr_expect_geq(o.solved_share, i == 0 ? 0.98 : in_float, "%s, %s, build %d: %g", plan->name,
                      of_lines ? "lines" : "points", i, o.solved_share);
        cr_expect_eq(o.poses_behind, 0, "%s, build %d", plan->name, i);
    }
}

Test(solvers, take_any_rig_and_any_rotation) {
    const sample_plan plans[] = {{"one camera", ANY_TURN, IN_SPACE, 4, 0, 0},
                                 {"a rig", ANY_TURN, IN_SPACE, 4, 0.5, 0},
                                 {"cameras around the world", ANY_TURN, IN_SPACE, 0, 5, 0},
                                 {"the world around the rig", ANY_TURN, IN_SPACE, 0, 0.1, 0},
                                 {"no turn", NO_TURN, IN_SPACE, 4, 0.5, 0},
                                 {"half turns", HALF_TURN, IN_SPACE, 4, 0.5, 0},
                                 {"turns about the axes", QUARTER_TURNS, IN_SPACE, 4, 0, 0}};
    for (size_t i = 0; i < sizeof plans / sizeof *plans; i++) {
        expect_yield(&plans[i], POINTS, 0.97);
        expect_yield(&plans[i], LINES, 0.97);
    }
}

Test(solvers, take_flat_targets_near_and_far) {
    const sample_plan plans[] = {{"near", ANY_TURN, ON_A_PLANE, 4, 0, 0},
                                 {"far", ANY_TURN, ON_A_PLANE, 100, 0, 0},
                                 {"far from a rig", ANY_TURN, ON_A_PLANE, 100, 0.5, 0},
                                 {"very far", ANY_TURN, ON_A_PLANE, 1000, 0, 0}};
    for (size_t i = 0; i < sizeof plans / sizeof *plans; i++) {
        expect_yield(&plans[i], POINTS, 0.9);
        expect_yield(&plans[i], LINES, 0.95);
    }
}

Test(solvers, take_the_lines_of_a_building) {
    expect_yield(&(sample_plan){"two parallel", ANY_TURN, TWO_PARALLEL, 4, 0, 0}, LINES, 0.95);
    expect_yield(&(sample_plan){"face on", QUARTER_TURNS, TWO_PARALLEL, 4, 0, 0}, LINES, 0.93);
    expect_yield(&(sample_plan){"three axes", ANY_TURN, ALONG_AXES, 4, 0.5, 0}, LINES, 0.95);
}

Test(solvers, give_a_start_where_the_rays_to_a_line_start_apart) {
    const sample_plan plan = {"apart", ANY_TURN, IN_SPACE, 4, 0.5, 0.02};
    cr_expect_geq(try_plan(solve_in_float_vectors, &plan, LINES, 0.3).solved_share, 0.7);
}

Test(solvers, give_no_pose_for_collinear_points) {
    const sample_plan plan = {"collinear", ANY_TURN, ON_A_LINE, 4, 0.5, 0};
    cr_expect_eq(try_plan(solve_in_double_vectors, &plan, POINTS, 1).poses, 0);
    cr_expect_eq(try_plan(solve_in_float_vectors, &plan, POINTS, 1).poses, 0);
}
