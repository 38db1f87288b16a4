/* The certified method's limits, and its sure way to the minimum at one scale. */

enum { POLISH_TRIALS = 6, CERTIFIED_STEPS = 1000 };

RAYGEM_INLINE limits certified_limits(settings s) {
    return limits_of(s, RAYGEM_NEWTON_TOLERANCE, CERTIFIED_STEPS);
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

typedef struct sure_minimum {
    bounded by_dual;
    lane gap; /* the quick one where that is smaller */
} sure_minimum;

RAYGEM_OUTLINE sure_minimum minimize_surely(problem a, lane scale, mask wanted, limits most) {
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
    const lane gap = unit * (unit * (found.gap + lost)) + hidden;
    const sure_minimum polished = {{it.q, gap, it.iterations, unit * found.multiplier},
                                   minimum(unit * (unit * quick_gap_at(b, r, one)), gap)};
    return polished;
}
