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
    const lane length = largest_of_vec3(c.translation);
    const lane least = maximum(largest_of_mat3(a.p) * (4 * RAYGEM_EPSILON),
                               maximum(length, splat(1)) * (16 * RAYGEM_SMALLEST));
    const mask zero = at_most(absolute(c.scale), least) & less(c.status, splat(STATUS_DEFERRED));
    const vec3 heading = normalized(scaled(1 / unit_near(length), c.translation));
    c.translation = pick_vec3(zero, pick_vec3(greater(length, splat(0)), heading, c.translation),
                              scaled(1 / c.scale, c.translation));
    c.scale = pick(zero, splat(0), c.scale);
    c.status = pick(zero, splat(RAYGEM_ZERO_SCALE), c.status);
    return c;
}

/* Works on A / unit, where a known scale of 1 becomes 1 / unit. */
RAYGEM_INLINE correction correct_in_own_unit(mat6 given, mat3 start, mask valid, settings s,
                                             route way) {
    const lane own_unit = unit_near(largest_of_mat6(given));
    const lane unit = s.up_to_scale ? own_unit : maximum(own_unit, splat(1));
    const problem a = problem_of(scaled_mat6(1 / unit, given));
    if (way == COMMON_ROUTE) {
        valid &= in_common_range(a);
    }
    correction c;
    if (s.up_to_scale) {
        c = without_scale(conclude(a, solve_up_to_scale(a, start, valid, s, way), valid), a);
    } else {
        c = conclude(a, solve_at_scale(a, 1 / unit, start, valid, s, way), valid);
        c.translation = scaled(unit, c.translation);
    }
    c.distance = unit * c.distance;
    c.scale = unit * c.scale;
    c.gap = unit * (unit * c.gap);
    return c;
}

/* Fast. Lanes with ties, extreme sizes or NaN come back as STATUS_DEFERRED. */
RAYGEM_INLINE correction correct_common(mat6 given, mat3 start, settings s) {
    if (s.up_to_scale) {
        return correct_in_own_unit(given, tamed(start), has_finite_start(start, s), s,
                                   COMMON_ROUTE);
    }
    const problem a = problem_of(given);
    const mask valid = in_common_range(a) & has_finite_start(start, s);
    return conclude(a, solve_at_scale(a, splat(1), tamed(start), valid, s, COMMON_ROUTE), valid);
}

/* Slow. Every lane comes back with a raygem_status. */
RAYGEM_INLINE correction correct_rare(mat6 given, mat3 start, settings s) {
    const mask finite = is_finite(poison_in(given.a11) + poison_in(given.a12) +
                                  poison_in(given.a21) + poison_in(given.a22)) &
                        has_finite_start(start, s);
    const correction c = correct_in_own_unit(given, tamed(start), finite, s, RARE_ROUTE);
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
