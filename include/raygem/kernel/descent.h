/* Miraldo and Cardoso's Algorithm 1: steepest descent along geodesics, with Armijo's steps. */

#define RAYGEM_DESCENT_TOLERANCE RAYGEM_BY_PRECISION(1e-12, 1e-6F)
enum { DESCENT_STEPS = 1000, ARMIJO_TRIALS = 64 };

/* The curve exp(mu b^) R, with b the direction of steepest descent. Along it a linear function of
 * R changes by 2 c k slope - 2 k² bend, where (c, k b) is the quaternion of exp(mu b^). */
typedef struct geodesic {
    lane slope, bend;     /* of <C - s M, R> at a fixed s: the slope is |b|² */
    lane m_slope, m_bend; /* of <M, R> */
} geodesic;

typedef struct arc {
    lane mu, c, k;
} arc;

RAYGEM_INLINE arc arc_of(geodesic along, lane mu) {
    const half_angle half = half_angle_of(square(mu) * along.slope);
    const arc step = {mu, half.cosine, half.sine_per_angle * mu};
    return step;
}

/* The square of the exponential. */
RAYGEM_INLINE arc doubled(geodesic along, arc step) {
    const arc twice = {2 * step.mu, 1 - 2 * square(step.k) * along.slope, 2 * step.c * step.k};
    return twice;
}

RAYGEM_INLINE arc pick_arc(mask m, arc yes, arc no) {
    const arc picked = {pick(m, yes.mu, no.mu), pick(m, yes.c, no.c), pick(m, yes.k, no.k)};
    return picked;
}

/* Armijo's test, for steps up to a half turn. The fall in f is not taken as a difference of two
 * values, which would drown it in rounding while R is still 1e-8 from the minimum. */
RAYGEM_INLINE mask falls_enough(geodesic along, arc step) {
    const lane half_rise = step.k * (step.c * along.slope - step.k * along.bend);
    const lane half_m_rise = step.k * (step.c * along.m_slope - step.k * along.m_bend);
    const real pi_squared = (real)9.8696044;
    return at_most(square(step.mu) * along.slope, splat(pi_squared)) &
           at_least(4 * (half_rise - square(half_m_rise)), step.mu * along.slope);
}

RAYGEM_INLINE arc armijo_arc(geodesic along, lane mu, mask wanted) {
    arc step = arc_of(along, mu);
    mask growing = wanted & falls_enough(along, doubled(along, step));
    mask shrinking = wanted & invert(growing | falls_enough(along, step));
    RAYGEM_ROLLED
    for (int trial = 0; trial < ARMIJO_TRIALS && any_lane(growing | shrinking); trial++) {
        step = pick_arc(growing, doubled(along, step),
                        pick_arc(shrinking, arc_of(along, halve(step.mu)), step));
        growing &= falls_enough(along, doubled(along, step));
        shrinking &= invert(falls_enough(along, step));
    }
    const arc none = {mu, splat(1), splat(0)};
    return pick_arc(shrinking, none, step);
}

/* With `free_scale` the scale is set to its best before each step. */
RAYGEM_OUTLINE iterate descend(problem a, lane scale, int free_scale, quat start, mask wanted,
                               limits most) {
    iterate it = iterate_from(normalized_quat(start), splat(0));
    const lane size_of_p = square_root(a.p_squared);
    lane mu = splat(1);
    mask moving = wanted;
    RAYGEM_ROLLED
    for (int64_t round = 0; round < (int64_t)most.iterations && any_lane(moving); round++) {
        /* q stays of unit length but for rounding, so 2 / |q|² needs no division. */
        const mat3 r = rotation_with_norm(it.q, 4 - 2 * dot_quat(it.q, it.q));
        const problem_view seen = view_from(a, r, scale, free_scale);
        const shape here = shape_of(seen);
        const vec3 b = here.descent;
        const sym3 m_bending = bending_of(seen.n);
        const geodesic along = {dot(b, b), dot(b, apply_sym3(here.bending, b)), dot(b, here.v),
                                dot(b, apply_sym3(m_bending, b))};
        /* A gradient that is all rounding points nowhere. */
        const lane size = a.m_squared + 2 * absolute(seen.scale) * size_of_p;
        moving &= greater(along.slope, square(rounding_in(size)));
        const arc step = armijo_arc(along, mu, moving);
        const iterate next = {times_quat(quat_of(step.c, scaled(step.k, b)), it.q),
                              8 * square(step.k) * along.slope, it.iterations + 1};
        mu = step.mu;
        it = pick_iterate(moving, next, it);
        moving &= is_moving(it, most);
    }
    return it;
}
