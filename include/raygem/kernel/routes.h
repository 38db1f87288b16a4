/* From a 6x6 matrix to every output, by the common route or by the rare one. */

/* Of |A|². Between these, no product on the common route overflows, nor underflows to harm. */
#define RAYGEM_COMMON_LEAST RAYGEM_BY_PRECISION(1e-40, 1e-6F)
#define RAYGEM_COMMON_MOST RAYGEM_BY_PRECISION(1e60, 1e8F)

RAYGEM_INLINE mask in_common_range(problem a) {
    const lane size = squared_norm(a);
    return greater(size, splat(RAYGEM_COMMON_LEAST)) & less(size, splat(RAYGEM_COMMON_MOST));
}

/* Zero if all entries are finite, and NaN if not. */
RAYGEM_INLINE lane poison_in(mat3 a) { return inner(scaled_mat3(splat(0), a), a); }

RAYGEM_INLINE mask has_finite_start(mat3 start, settings s) {
    return s.has_start ? is_finite(poison_in(start)) : every_lane();
}

/* Leaves a rotation as it is, and keeps anything else from overflowing. */
RAYGEM_INLINE mat3 tamed(mat3 start) {
    return scaled_mat3(1 / maximum(unit_near(largest_of_mat3(start)), splat(1)), start);
}

RAYGEM_INLINE lane largest_of_mat6(mat6 a) {
    return maximum(maximum(largest_of_mat3(a.a11), largest_of_mat3(a.a12)),
                   maximum(largest_of_mat3(a.a21), largest_of_mat3(a.a22)));
}

RAYGEM_INLINE mat6 scaled_mat6(lane k, mat6 a) {
    const mat6 product = {scaled_mat3(k, a.a11), scaled_mat3(k, a.a12), scaled_mat3(k, a.a21),
                          scaled_mat3(k, a.a22)};
    return product;
}

/* The outputs, in the problem's own unit. `translation` is still multiplied by the scale. */
RAYGEM_INLINE correction conclude(problem a, solution found, mask valid) {
    const mat3 r = found.r;
    const lane squared = squared_distance(a, r, found.scale);
    const lane gap = minimum(found.gap, squared);
    const lane uncertified =
        pick(found.final & is_finite(squared), splat(RAYGEM_NOT_CERTIFIED), splat(STATUS_DEFERRED));
    const lane status =
        pick(is_certified(a, found.scale, squared, gap), splat(RAYGEM_CERTIFIED), uncertified);
    const correction result = {r,
                               best_translation(a.m, r),
                               square_root(squared),
                               found.scale,
                               gap,
                               found.iterations,
                               pick(valid, status, splat(STATUS_DEFERRED))};
    return result;
}

/* Divides the translation by the scale, unless that is zero as far as rounding can tell. */
RAYGEM_INLINE correction without_scale(correction c, problem a) {
    const vec3 scaled_t = c.translation;
    c.translation = scaled(1 / c.scale, scaled_t);
    /* In its own unit, P has no entry over 64. */
    if (!any_lane(at_most(absolute(c.scale), splat(256 * RAYGEM_EPSILON)))) {
        return c;
    }
    const lane length = largest_of_vec3(scaled_t);
    const lane least = maximum(largest_of_mat3(a.p) * (4 * RAYGEM_EPSILON),
                               maximum(length, splat(1)) * (16 * RAYGEM_SMALLEST));
    const mask zero = at_most(absolute(c.scale), least) & less(c.status, splat(STATUS_DEFERRED));
    const vec3 heading = normalized(scaled(1 / unit_near(length), scaled_t));
    c.translation =
        pick_vec3(zero, pick_vec3(greater(length, splat(0)), heading, scaled_t), c.translation);
    c.scale = pick(zero, splat(0), c.scale);
    /* That the best scale is zero is a claim like any other, and needs its proof. */
    const mask proved = zero & equal(c.status, splat(RAYGEM_CERTIFIED));
    c.status = pick(proved, splat(RAYGEM_ZERO_SCALE), c.status);
    return c;
}

/* From the outputs for A / unit to those for A, the translation aside. */
RAYGEM_INLINE correction times_unit(correction c, lane unit) {
    c.distance = unit * c.distance;
    c.scale = unit * c.scale;
    c.gap = unit * (unit * c.gap);
    return c;
}

/* The common route works on A / unit. Only an unknown scale lets the unit differ from 1. */
typedef struct common_unit {
    lane unit;
    mask valid;
} common_unit;

RAYGEM_INLINE common_unit divide_by_unit(problem *a, int up_to_scale) {
    const lane size = squared_norm(*a);
    const mask moderate = greater(size, splat(1.0F / 16)) & less(size, splat(1024));
    common_unit own = {splat(1), in_common_range(*a)};
    if (up_to_scale && !all_lanes(moderate)) {
        own.unit = pick(moderate, own.unit, floor_to_power_of_two(square_root(size)));
        own.valid = greater(size, splat(RAYGEM_SMALLEST / (RAYGEM_EPSILON * RAYGEM_EPSILON))) &
                    less(size, splat(RAYGEM_LARGEST / 4));
        const lane k = 1 / own.unit;
        const problem divided = {scaled_mat3(k, a->m), scaled_mat3(k, a->p),
                                 square(k) * a->m_squared, square(k) * a->p_squared,
                                 square(k) * a->rest};
        *a = divided;
    }
    return own;
}

RAYGEM_INLINE correction conclude_common(problem a, common_unit own, solution found,
                                         int up_to_scale) {
    const correction c = conclude(a, found, own.valid);
    return up_to_scale ? times_unit(without_scale(c, a), own.unit) : c;
}

RAYGEM_INLINE correction correct_quickly(mat6 given, mat3 start, settings s, route way) {
    problem a = problem_of(given);
    common_unit own = divide_by_unit(&a, s.up_to_scale);
    own.valid &= has_finite_start(start, s);
    const solution found = s.up_to_scale
                               ? solve_up_to_scale(a, tamed(start), own.valid, s, way)
                               : solve_at_scale(a, splat(1), tamed(start), own.valid, s, way);
    return conclude_common(a, own, found, s.up_to_scale);
}

/* Fastest. Whatever one minimum's own certificate cannot prove comes back as STATUS_DEFERRED. */
RAYGEM_INLINE correction correct_first_try(mat6 given, mat3 start, settings s) {
    return correct_quickly(given, start, s, FIRST_TRY);
}

/* Fast. Lanes with ties, extreme sizes or NaN come back as STATUS_DEFERRED. */
RAYGEM_INLINE correction correct_common(mat6 given, mat3 start, settings s) {
    return correct_quickly(given, start, s, COMMON_ROUTE);
}

/* Works on A / unit, where a known scale of 1 becomes 1 / unit. */
RAYGEM_INLINE correction correct_at_any_size(mat6 given, mat3 start, mask valid, settings s) {
    const lane own_unit = unit_near(largest_of_mat6(given));
    const lane unit = s.up_to_scale ? own_unit : maximum(own_unit, splat(1));
    const problem a = problem_of(scaled_mat6(1 / unit, given));
    if (s.up_to_scale) {
        const solution found = solve_up_to_scale(a, start, valid, s, RARE_ROUTE);
        return times_unit(without_scale(conclude(a, found, valid), a), unit);
    }
    correction c = conclude(a, solve_at_scale(a, 1 / unit, start, valid, s, RARE_ROUTE), valid);
    c.translation = scaled(unit, c.translation);
    return times_unit(c, unit);
}

/* Slow. Every lane comes back with a raygem_status. */
RAYGEM_INLINE correction correct_rare(mat6 given, mat3 start, settings s) {
    const mask finite = is_finite(poison_in(given.a11) + poison_in(given.a12) +
                                  poison_in(given.a21) + poison_in(given.a22)) &
                        has_finite_start(start, s);
    const correction c = correct_at_any_size(given, tamed(start), finite, s);
    const mask doubtful = equal(c.status, splat(STATUS_DEFERRED)) |
                          greater(largest_of_vec3(c.translation), splat(RAYGEM_LARGEST / 4));
    const lane keep = pick(finite, splat(1), splat(NAN));
    const correction result = {scaled_mat3(keep, c.rotation),
                               scaled(keep, c.translation),
                               keep * c.distance,
                               keep * c.scale,
                               keep * c.gap,
                               pick(finite, c.iterations, splat(0)),
                               pick(finite, pick(doubtful, splat(RAYGEM_NOT_CERTIFIED), c.status),
                                    splat(RAYGEM_NOT_FINITE))};
    return result;
}

RAYGEM_INLINE correction pick_correction(mask m, correction yes, correction no) {
    const correction picked = {pick_mat3(m, yes.rotation, no.rotation),
                               pick_vec3(m, yes.translation, no.translation),
                               pick(m, yes.distance, no.distance),
                               pick(m, yes.scale, no.scale),
                               pick(m, yes.gap, no.gap),
                               pick(m, yes.iterations, no.iterations),
                               pick(m, yes.status, no.status)};
    return picked;
}

/* Both routes in turn. A batch is faster if it gathers its deferred matrices first. */
RAYGEM_INLINE correction correct(mat6 given, mat3 start, settings s) {
    const correction common = correct_common(given, start, s);
    const mask deferred = equal(common.status, splat(STATUS_DEFERRED));
    return any_lane(deferred) ? pick_correction(deferred, correct_rare(given, start, s), common)
                              : common;
}
