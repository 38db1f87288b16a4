/* Newton's method along the geodesics of SO(3). */

/* Convergence is at least quadratic, so the step after one of this length would be rounding. */
#define RAYGEM_NEWTON_TOLERANCE RAYGEM_BY_PRECISION(1e-6, 1e-3F)

/* Turns about w by Rodrigues' parameters w / 2. The angle, 2 atan(|w| / 2), is |w| to second
 * order, which is all that Newton's method needs, and takes no series. */
RAYGEM_INLINE iterate turned(iterate it, vec3 w) {
    const iterate next = {times_quat(quat_of(splat(1), scaled(splat(0.5F), w)), it.q),
                          2 * dot(w, w), it.iterations + 1};
    return next;
}

RAYGEM_INLINE iterate newton_step(iterate it, shape here) {
    return turned(it, solve_sym3(hessian_of(here), here.descent));
}

/* The squared distance less its constant terms, which would drown small changes. */
RAYGEM_INLINE lane varying_part(problem a, mat3 r, lane scale, int free_scale) {
    const lane along = inner(a.p, r);
    return squared_misfit(a.m, r) - (free_scale ? best_scale(a, r) : 2 * scale) * along;
}

RAYGEM_INLINE lane rounding_in_varying_part(problem a, mat3 r, lane scale) {
    const lane sizes = square_root(a.m_squared * squared_misfit(a.m, r)) +
                       absolute(scale) * square_root(a.p_squared);
    return (sizes + RAYGEM_EPSILON * a.m_squared) * (4 * RAYGEM_EPSILON);
}

/* Damped steps, for where the Hessian may be singular or indefinite. The distance never rises by
 * more than rounding. With `free_scale` the scale follows R. */
RAYGEM_OUTLINE iterate damped_newton(problem a, lane scale, int free_scale, iterate it, mask wanted,
                                     limits most, int most_trials) {
    mat3 r = rotation_of(it.q);
    const lane rounding = rounding_in_varying_part(a, r, scale);
    lane lowest = varying_part(a, r, scale, free_scale);
    lane damping = splat(0);
    RAYGEM_ROLLED
    for (int trial = 0; trial < most_trials && any_lane(wanted & is_moving(it, most)); trial++) {
        r = rotation_of(it.q);
        const objective f = objective_of(a, free_scale ? best_scale(a, r) : scale);
        const shape here = shape_at(f, r);
        const vec3 u = scaled(splat(free_scale ? 1 : 0), axial(times_transposed(a.p, r)));
        const sym3 h = add_to_diagonal(add_outer(hessian_of(here), scaled(splat(-1) / 3, u), u),
                                       damping + rounding_in(f));
        const iterate next = turned(it, solve_sym3(h, here.descent));
        const lane value = varying_part(a, rotation_of(next.q), scale, free_scale);
        const mask better = wanted & is_moving(it, most) & is_definite(h) &
                            less(next.step, splat(2)) & at_most(value, lowest + rounding);
        it = pick_iterate(better, next, it);
        lowest = pick(better, minimum(value, lowest), lowest);
        damping = pick(better, damping * splat(0.0625F),
                       4 * damping + 2 * largest_of_vec3(here.descent) + rounding_in(f));
    }
    return it;
}
