/* Miraldo and Cardoso's Algorithm 1: steepest descent along geodesics, with Armijo's steps. */

#define RAYGEM_DESCENT_TOLERANCE RAYGEM_BY_PRECISION(1e-12, 1e-6F)
enum { DESCENT_STEPS = 1000, ARMIJO_TRIALS = 64 };

/* Along exp(angle axis^) R, a linear function of R changes by
 * sin(angle) slope - (1 - cos(angle)) bend. */
typedef struct geodesic {
    lane slope, bend;     /* of <C - s M, R>, at a fixed s */
    lane m_slope, m_bend; /* of <M, R> */
} geodesic;

/* By how much f falls. Taking it as a difference of two values of f would drown it in rounding
 * while R is still 1e-8 from the minimum. */
RAYGEM_INLINE lane decrease(geodesic along, lane angle) {
    const half_angle half = half_angle_of(square(angle));
    const lane half_sine = half.sine_per_angle * angle;
    const lane sine = 2 * half_sine * half.cosine;
    const lane versine = 2 * half_sine * half_sine;
    return sine * along.slope - versine * along.bend -
           halve(square(sine * along.m_slope - versine * along.m_bend));
}

/* Armijo's test. No geodesic is longer than a half turn. */
RAYGEM_INLINE mask falls_enough(geodesic along, lane mu) {
    const lane angle = mu * along.slope;
    return at_most(angle, splat((real)3.14159265358979)) &
           at_least(2 * decrease(along, angle), angle * along.slope);
}

RAYGEM_INLINE lane armijo_step(geodesic along, lane mu, mask wanted) {
    mask growing = wanted;
    mask shrinking = wanted;
    RAYGEM_ROLLED
    for (int trial = 0; trial < ARMIJO_TRIALS && any_lane(growing); trial++) {
        growing &= falls_enough(along, 2 * mu);
        shrinking &= invert(growing);
        mu = pick(growing, 2 * mu, mu);
    }
    RAYGEM_ROLLED
    for (int trial = 0; trial < ARMIJO_TRIALS && any_lane(shrinking); trial++) {
        shrinking &= invert(falls_enough(along, mu));
        mu = pick(shrinking, halve(mu), mu);
    }
    return pick(shrinking, splat(0), mu);
}

/* With `free_scale` the scale is set to its best before each step. */
RAYGEM_OUTLINE iterate descend(problem a, lane scale, int free_scale, quat start, mask wanted,
                               limits most) {
    iterate it = iterate_from(normalized_quat(start), splat(0));
    objective f = objective_of(a, scale);
    lane mu = splat(1);
    mask moving = wanted & is_moving(it, most);
    RAYGEM_ROLLED
    for (int64_t step = 0; step < (int64_t)most.iterations && any_lane(moving); step++) {
        const mat3 r = rotation_of(it.q);
        if (free_scale) {
            f = objective_of(a, best_scale(a, r));
        }
        const shape here = shape_at(f, r);
        const lane slope = square_root(dot(here.descent, here.descent));
        const vec3 axis = scaled(1 / slope, here.descent);
        const sym3 m_bending = bending_of(times_transposed(f.m, r));
        const geodesic along = {slope, dot(axis, apply_sym3(here.bending, axis)), dot(axis, here.v),
                                dot(axis, apply_sym3(m_bending, axis))};
        /* A gradient that is all rounding points nowhere. */
        moving &= greater(slope, rounding_in(f));
        mu = armijo_step(along, mu, moving);
        const quat turn = rodrigues_quat(scaled(mu, here.descent));
        const iterate next = {times_quat(turn, it.q), 8 * dot(turn.v, turn.v), it.iterations + 1};
        it = pick_iterate(moving, next, it);
        moving &= is_moving(it, most);
    }
    return it;
}
