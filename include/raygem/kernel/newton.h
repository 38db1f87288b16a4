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

/* With `free_scale` the Hessian loses u u' / 3, which Sherman and Morrison's formula allows for.
 * Far from a minimum that can leave it singular, so it keeps at least the share `least_kept`. */
RAYGEM_INLINE vec3 newton_turn(shape here, int free_scale, real least_kept) {
    const sym3 h = hessian_of(here);
    const vec3 w = solve_sym3(h, here.descent);
    if (!free_scale) {
        return w;
    }
    const vec3 z = solve_sym3(h, here.u);
    return add_scaled(w, dot(here.u, w) / maximum(3 - dot(here.u, z), splat(3 * least_kept)), z);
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
    const mat3 r = rotation_of(it.q);
    const lane rounding = rounding_in_varying_part(a, r, scale);
    lane lowest = varying_part(a, r, scale, free_scale);
    lane damping = splat(0);
    RAYGEM_ROLLED
    for (int trial = 0; trial < most_trials && any_lane(wanted & is_moving(it, most)); trial++) {
        const problem_view seen = view_from(a, rotation_of(it.q), scale, free_scale);
        const shape here = shape_of(seen);
        const lane least_damping = rounding_in(size_at(a, seen.scale));
        const sym3 h = add_to_diagonal(joint_hessian_of(here, free_scale), damping + least_damping);
        const iterate next = turned(it, solve_sym3(h, here.descent));
        const lane value = varying_part(a, rotation_of(next.q), scale, free_scale);
        const mask better = wanted & is_moving(it, most) & is_definite(h) &
                            less(next.step, splat(2)) & at_most(value, lowest + rounding);
        it = pick_iterate(better, next, it);
        lowest = pick(better, minimum(value, lowest), lowest);
        damping = pick(better, damping * splat(0.0625F),
                       4 * damping + 2 * largest_of_vec3(here.descent) + least_damping);
    }
    return it;
}
