/* The certified method's first guesses, and its sure way to the minimum at one scale. */

enum { NEWTON_STEPS = 6, POLISH_TRIALS = 6, CERTIFIED_STEPS = 1000 };

RAYGEM_INLINE limits certified_limits(settings s) {
    return limits_of(s, RAYGEM_NEWTON_TOLERANCE, CERTIFIED_STEPS);
}

/* Whether scale P is near a multiple of a rotation: only then is its determinant near the most
 * that its norm allows. */
RAYGEM_INLINE mask resembles_rotation(problem a, lane scale) {
    const lane mean_square = a.p_squared * ((real)1 / 3);
    return greater(negate_where(less(scale, splat(0)), determinant(a.p)),
                   mean_square * rough_root(mean_square) * splat(0.75F));
}

typedef struct attempt {
    iterate it;
    mask promising;
} attempt;

RAYGEM_INLINE attempt guess_from_start(mat3 start) {
    const attempt guess = {iterate_from(quat_near(start, splat(1)), splat(0)), every_lane()};
    return guess;
}

RAYGEM_INLINE attempt guess_from_p(problem a, lane scale) {
    const lane size = absolute(scale) * rough_root(a.p_squared * ((real)1 / 3));
    const attempt guess = {iterate_from(quat_near(scaled_mat3(scale, a.p), size), splat(0)),
                           resembles_rotation(a, scale)};
    return guess;
}

/* A short first step shows that the guess needs no search. */
RAYGEM_INLINE attempt try_guess(attempt guess, shape here) {
    guess.it = newton_step(guess.it, here);
    guess.promising &= less(guess.it.step, splat(0.25F)) & is_definite(hessian_of(here));
    return guess;
}

RAYGEM_INLINE int dual_steps(limits most) {
    return most.iterations < DUAL_STEPS ? (int)most.iterations : DUAL_STEPS;
}

/* M / unit and scale P / unit² have the same best R as M and scale P, and a size near 1. */
RAYGEM_INLINE lane balancing_unit(problem a, lane scale) {
    const lane of_p = square_root(absolute(scale)) * square_root(largest_of_mat3(a.p));
    return unit_near(maximum(largest_of_mat3(a.m), of_p));
}

RAYGEM_INLINE problem balanced(problem a, lane scale, lane unit) {
    return problem_with(scaled_mat3(1 / unit, a.m),
                        scaled_mat3(scale / unit, scaled_mat3(1 / unit, a.p)), splat(0));
}

RAYGEM_OUTLINE bounded minimize_surely(problem a, lane scale, mask wanted, limits most) {
    const lane unit = balancing_unit(a, scale);
    const problem b = balanced(a, scale, unit);
    const lane one = splat(1);
    const int most_steps = most.iterations < TIE_STEPS ? (int)most.iterations : TIE_STEPS;
    const bounded found = search_with_ties(b.m, b.p, wanted, most_steps);
    const iterate it = damped_newton(b, one, 0, iterate_from(found.q, found.iterations), wanted,
                                     most, POLISH_TRIALS);
    const mat3 r = rotation_of(it.q);
    /* What the polish may have lost, and what rounding in M's eigenvectors may hide. */
    const lane lost = 2 * rounding_in_varying_part(b, r, one);
    const lane hidden =
        square_root(a.m_squared * squared_distance(a, r, scale)) * (12 * RAYGEM_EPSILON);
    const objective f = objective_of(b, one);
    const bounded polished = {it.q,
                              minimum(unit * (unit * quick_gap(f, shape_at(f, r))),
                                      unit * (unit * (found.gap + lost)) + hidden),
                              it.iterations};
    return polished;
}
