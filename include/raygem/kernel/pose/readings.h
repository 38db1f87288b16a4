/* The poses that an estimate of t^R allows, and which of them suits a sample of ray pairs. */

RAYGEM_INLINE mat3 outer_product(vec3 a, vec3 b) {
    return mat3_of(scaled(a.x, b), scaled(a.y, b), scaled(a.z, b));
}

/* A rotation and a unit heading of the t^R nearest to E. The heading is E's least left singular
 * vector, and across it R is the plane rotation nearest to t^E. */
RAYGEM_OUTLINE motion nearest_central_motion(const lane *block) {
    const mat3 e = mat3_at(block);
    mat3 power = cofactor(e);
    RAYGEM_UNROLL
    for (int i = 0; i < 3; i++) {
        power = times_transposed(power, power);
    }
    const vec3 heading = normalized(longest_row(power));
    const mat3 a = hat_times(heading, e);
    const mat3 cofactors = cofactor(a);
    const vec3 axis = normalized(apply_transposed(cofactors, heading));
    const mat3 mirrored = transposed(hat_times(axis, transposed(hat_times(heading, a))));
    const mat3 in_plane = add_mat3(a, mirrored);
    const lane per_size = square_root(2 / inner(in_plane, in_plane));
    return motion_of(add_scaled_mat3(outer_product(heading, axis), per_size, in_plane), heading);
}

/* Positive if rays that meet do so on the same side of the baseline. If not, the rotation needs
 * half a turn about it. */
RAYGEM_INLINE lane side_vote(vec3 heading, vec3 first, vec3 second) {
    return dot(first, second) - dot(heading, first) * dot(heading, second);
}

/* Positive if they meet in front. If not, the heading is the opposite one. */
RAYGEM_INLINE lane front_vote(vec3 heading, vec3 first, vec3 second) {
    return dot(heading, subtract(second, first));
}

RAYGEM_INLINE mat3 half_turned_where(mask m, vec3 axis, mat3 rotation) {
    const mat3 along = outer_product(add(axis, axis), apply_transposed(rotation, axis));
    return pick_mat3(m, subtract_mat3(along, rotation), rotation);
}

/* A wrong reading puts most rows behind the cameras, so six or so of them tell. */
RAYGEM_INLINE size_t step_between_judges(const held_samples *samples) {
    return samples->set.size / 5;
}

/* Of the four readings of a central motion, the one that has most rows in front. */
RAYGEM_INLINE motion facing_the_rows(const held_samples *samples, motion m) {
    const vec3 heading = m.translation;
    lane sides = splat(0);
    lane fronts = splat(0);
    for (size_t i = 0; i < samples->set.size; i += step_between_judges(samples)) {
        match spare;
        const match *row = held_row(samples, i, &spare);
        const vec3 first = apply(m.rotation, row->direction1);
        sides += side_vote(heading, first, row->direction2);
        fronts += front_vote(heading, first, row->direction2);
    }
    return motion_of(half_turned_where(less(sides, splat(0)), heading, m.rotation),
                     scaled(negate_where(less(fronts, splat(0)), splat(1)), heading));
}

RAYGEM_OUTLINE motion with_best_shift(const held_samples *samples, const mat3 *rotation) {
    shift_equations sum = no_shift_equations();
    for (size_t i = 0; i < samples->set.size; i++) {
        match spare;
        sum = add_shift_equation(sum, *rotation, *held_row(samples, i, &spare));
    }
    return motion_of(*rotation, best_shift(sum));
}

typedef struct best_motion {
    motion pose;
    lane cost;
} best_motion;

RAYGEM_OUTLINE void try_reading(const held_samples *samples, const motion *m, mask usable,
                                best_motion *best) {
    lane cost = splat(0);
    for (size_t i = 0; i < samples->set.size; i += step_between_judges(samples)) {
        match spare;
        const lane miss = squared_miss(RAYGEM_RELATIVE_POSE, *m, *held_row(samples, i, &spare));
        cost += minimum(miss, splat(1));
    }
    const mask better = usable & less(cost, best->cost);
    best->pose = pick_motion(better, *m, best->pose);
    best->cost = pick(better, cost, best->cost);
}

RAYGEM_INLINE void try_rotation(const held_samples *samples, mat3 rotation, mask usable,
                                best_motion *best) {
    const motion m = with_best_shift(samples, &rotation);
    try_reading(samples, &m, usable, best);
}
