/* The certified method's two ways to the minimum at one scale. */

enum { NEWTON_STEPS = 6, POLISH_TRIALS = 6, CERTIFIED_STEPS = 1000 };

RAYGEM_INLINE limits certified_limits(settings s) {
    return limits_of(s, RAYGEM_NEWTON_TOLERANCE, CERTIFIED_STEPS);
}

/* Whether scale P is near a multiple of a rotation: only then is its determinant near the most
 * that its norm allows. */
RAYGEM_INLINE mask resembles_rotation(problem a, lane scale) {
    const lane mean_square = inner(a.p, a.p) * ((real)1 / 3);
    return greater(negate_where(less(scale, splat(0)), determinant(a.p)),
                   mean_square * rough_root(mean_square) * splat(0.75F));
}

typedef struct attempt {
    iterate it;
    mask promising;
} attempt;

/* One Newton step from the caller's rotation or from P. A short one means no search is needed. */
RAYGEM_INLINE attempt try_guess(problem a, lane scale, objective f, mat3 start, int has_start) {
    attempt first = {iterate_from(unit_quats().w, splat(0)),
                     has_start ? every_lane() : resembles_rotation(a, scale)};
    if (any_lane(first.promising)) {
        const lane size = rough_root(inner(a.p, a.p) * ((real)1 / 3));
        first.it.q = has_start ? quat_near(start, splat(1))
                               : quat_near(scaled_mat3(scale, a.p), absolute(scale) * size);
        const shape here = shape_at(f, rotation_of(first.it.q));
        first.it = turned(first.it, solve(hessian_of(here), here.descent));
        first.promising &= less(first.it.step, splat(0.25F)) & is_definite(hessian_of(here));
    }
    return first;
}

RAYGEM_INLINE int dual_steps(limits most) {
    return most.iterations < DUAL_STEPS ? (int)most.iterations : DUAL_STEPS;
}

/* The CPU runs these same stages over several vectors at once: keep the two in step. */
RAYGEM_INLINE iterate minimize_quickly(problem a, lane scale, mat3 start, int has_start,
                                       mask wanted, limits most) {
    const objective f = objective_of(a, scale);
    const attempt first = try_guess(a, scale, f, start, has_start);
    iterate it = first.it;
    if (any_lane(wanted & invert(first.promising))) {
        dual_search search = begin_dual(f, wanted & invert(first.promising));
        RAYGEM_ROLLED
        for (int step = 0; step < dual_steps(most) && any_lane(search.at.moving); step++) {
            search.at = dual_step(search.g, search.at);
        }
        it = pick_iterate(first.promising, it, end_dual(f, search));
    }
    RAYGEM_ROLLED
    for (int step = 0; step < NEWTON_STEPS && any_lane(wanted & is_moving(it, most)); step++) {
        it = pick_iterate(is_moving(it, most), newton_step(f, it), it);
    }
    return it;
}

/* M / unit and scale P / unit² have the same best R as M and scale P, and a size near 1. */
RAYGEM_INLINE lane balancing_unit(problem a, lane scale) {
    const lane of_p = square_root(absolute(scale)) * square_root(largest_of_mat3(a.p));
    return unit_near(maximum(largest_of_mat3(a.m), of_p));
}

RAYGEM_INLINE problem balanced(problem a, lane scale, lane unit) {
    const problem b = {scaled_mat3(1 / unit, a.m),
                       scaled_mat3(scale / unit, scaled_mat3(1 / unit, a.p)), splat(0)};
    return b;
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
        square_root(inner(a.m, a.m) * squared_distance(a, r, scale)) * (12 * RAYGEM_EPSILON);
    const bounded polished = {it.q,
                              minimum(unit * (unit * quick_gap(objective_of(b, one), r)),
                                      unit * (unit * (found.gap + lost)) + hidden),
                              it.iterations};
    return polished;
}
