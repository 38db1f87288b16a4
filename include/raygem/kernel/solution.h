/* Each method's answer at a known scale, and the search over an unknown one. */

/* Kernels take the route as a constant, so that the common one is compiled without the other. */
typedef enum route { COMMON_ROUTE, RARE_ROUTE } route;

enum { SCALE_STARTS = 4, SCALE_TRIALS = 32, SCALE_ROUNDS = 8 };

typedef struct solution {
    mat3 r;
    lane scale, gap, iterations;
    mask final; /* even if it is not certified */
} solution;

RAYGEM_INLINE solution pick_solution(mask m, solution yes, solution no) {
    const solution picked = {pick_mat3(m, yes.r, no.r), pick(m, yes.scale, no.scale),
                             pick(m, yes.gap, no.gap), pick(m, yes.iterations, no.iterations),
                             (mask)((m & yes.final) | (invert(m) & no.final))};
    return picked;
}

/* A caller who limits the work does not want the slow route to make up for it. A loose tolerance
 * counts only near the global minimum, which is where the gap is finite. */
RAYGEM_INLINE solution quick_solution(iterate it, mat3 r, lane scale, lane gap, limits most) {
    const mask rough = greater(it.step, square(splat(RAYGEM_NEWTON_TOLERANCE)));
    const mask close_enough = at_most(it.step, splat(most.step)) & is_finite(gap);
    const mask out_of_steps = at_least(it.iterations, splat(most.iterations));
    const solution found = {r, scale, gap, it.iterations,
                            (mask)(rough & (close_enough | out_of_steps))};
    return found;
}

RAYGEM_INLINE solution certify_quickly(problem a, lane scale, iterate it, limits most) {
    const objective f = objective_of(a, scale);
    const mat3 r = rotation_of(it.q);
    return quick_solution(it, r, scale, quick_gap(f, shape_at(f, r)), most);
}

RAYGEM_INLINE solution sure_solution(bounded sure, lane scale) {
    const solution found = {rotation_of(sure.q), scale, sure.gap, sure.iterations, every_lane()};
    return found;
}

RAYGEM_INLINE iterate descend_from_start(problem a, lane scale, mat3 start, mask wanted,
                                         settings s) {
    const quat first =
        s.has_start ? quat_near(start, splat(1)) : nearest_quat(scaled_mat3(scale, a.p));
    return descend(a, scale, s.up_to_scale, first, wanted,
                   limits_of(s, RAYGEM_DESCENT_TOLERANCE, DESCENT_STEPS));
}

RAYGEM_INLINE solution descent_solution(problem a, lane scale, iterate it) {
    const objective f = objective_of(a, scale);
    const mat3 r = rotation_of(it.q);
    solution found = {r, scale, quick_gap(f, shape_at(f, r)), it.iterations, every_lane()};
    if (!all_lanes(is_finite(found.gap))) {
        found.gap = pick(is_finite(found.gap), found.gap, duality_gap(f, r));
    }
    return found;
}

RAYGEM_INLINE solution solve_at_scale(problem a, lane scale, mat3 start, mask wanted, settings s,
                                      route way) {
    if (s.method == RAYGEM_METHOD_DESCENT && way == COMMON_ROUTE) {
        return descent_solution(a, scale, descend_from_start(a, scale, start, wanted, s));
    }
    if (s.method == RAYGEM_METHOD_DESCENT) {
        const lane unit = balancing_unit(a, scale);
        const problem b = balanced(a, scale, unit);
        solution found =
            descent_solution(b, splat(1), descend_from_start(b, splat(1), start, wanted, s));
        found.scale = scale;
        found.gap = unit * (unit * found.gap);
        return found;
    }
    const limits most = certified_limits(s);
    if (way == RARE_ROUTE) {
        return sure_solution(minimize_surely(a, scale, wanted, most), scale);
    }
    const iterate it = minimize_quickly(a, scale, start, s.has_start, wanted, most);
    return certify_quickly(a, scale, it, most);
}

/* From the best R for one scale to a minimum over R and the scale together. */
RAYGEM_INLINE iterate follow_scale(problem a, lane scale, mat3 start, mask wanted, settings s,
                                   route way) {
    if (s.method == RAYGEM_METHOD_DESCENT) {
        return descend_from_start(a, scale, start, wanted, s);
    }
    const limits most = certified_limits(s);
    iterate it;
    if (way == RARE_ROUTE) {
        const bounded sure = minimize_surely(a, scale, wanted, most);
        it = iterate_from(sure.q, sure.iterations);
    } else {
        const limits one_step = {RAYGEM_LARGEST / 2, most.iterations};
        it = minimize_quickly(a, scale, start, s.has_start, wanted, one_step);
        it = iterate_from(normalized_quat(it.q), it.iterations);
    }
    return damped_newton(a, scale, 1, it, wanted, most, SCALE_TRIALS);
}

/* Starts from the largest possible scale and from a small one, with both signs. The order follows
 * the sign of det P, so that A and -A are treated alike. A NaN from any start is passed on. */
RAYGEM_INLINE iterate best_over_scales(problem a, mat3 start, mask wanted, settings s, route way) {
    const lane squared_p = a.p_squared;
    lane scale = negate_where(less(determinant(in_own_unit(a.p)), splat(0)),
                              square_root(squared_p * ((real)1 / 12)));
    iterate best = iterate_from(unit_quats().w, splat(0));
    lane lowest = splat(INFINITY);
    const int descent_starts = s.has_start ? 1 : 2;
    const int starts = s.method == RAYGEM_METHOD_DESCENT ? descent_starts : SCALE_STARTS;
    RAYGEM_ROLLED
    for (int i = 0; i < starts && any_lane(wanted); i++) {
        const iterate it = follow_scale(a, scale, start, wanted, s, way);
        const lane value = varying_part(a, rotation_of(it.q), scale, 1);
        const mask better = wanted & invert(at_least(value, lowest));
        best = pick_iterate(better, it, best);
        lowest = pick(better, value, lowest);
        /* A fit this close leaves no room for the other sign or for a small scale. */
        wanted &= greater(lowest + halve(squared_p), squared_p * splat(0.125F));
        scale = scale * splat(i == 1 ? -0.125F : -1.0F);
    }
    return best;
}

/* Where a tie lets R jump, the best R for the scale and the best scale for R take turns. */
RAYGEM_INLINE solution settle_scale(problem a, iterate it, mask wanted, limits most) {
    solution found = {identity(), splat(0), splat(INFINITY), it.iterations, every_lane()};
    const lane rounding = square_root(a.p_squared) * (16 * RAYGEM_EPSILON);
    RAYGEM_ROLLED
    for (int round = 0; round < SCALE_ROUNDS && any_lane(wanted); round++) {
        const lane scale = best_scale(a, rotation_of(it.q));
        const bounded sure = minimize_surely(a, scale, wanted, most);
        found = pick_solution(wanted, sure_solution(sure, scale), found);
        wanted &= greater(absolute(best_scale(a, found.r) - scale), rounding);
        it = damped_newton(a, scale, 1, iterate_from(sure.q, splat(0)), wanted, most, SCALE_TRIALS);
    }
    return found;
}

RAYGEM_INLINE solution solve_up_to_scale(problem a, mat3 start, mask wanted, settings s,
                                         route way) {
    const iterate it = best_over_scales(a, start, wanted, s, way);
    const lane scale = best_scale(a, rotation_of(it.q));
    if (s.method == RAYGEM_METHOD_DESCENT) {
        return descent_solution(a, scale, it);
    }
    if (way == RARE_ROUTE) {
        return settle_scale(a, it, wanted, certified_limits(s));
    }
    return certify_quickly(a, scale, it, certified_limits(s));
}
