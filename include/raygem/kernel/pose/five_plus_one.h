/* A pose from five rays of one camera pair, and a sixth from another pair for the scale. */

/* The rotation and unit heading of an essential matrix that put the five points in front. */
RAYGEM_INLINE hypothesis central_motion(const match *rows, mat3 essential, real threshold_rad) {
    const mat3 e = scaled_mat3(square_root(2 / inner(essential, essential)), essential);
    const mat3 cofactors = cofactor(e); /* t t' R */
    const vec3 axis = normalized(longest_row(transposed(cofactors)));
    const mat3 rotation = subtract_mat3(cofactors, hat_times(axis, e));

    /* Half a turn about the axis changes the sign of each side vote, and no front vote. */
    lane side[CENTRAL_SIZE];
    lane front[CENTRAL_SIZE];
    lane sides = splat(0);
    lane fronts = splat(0);
    RAYGEM_UNROLL
    for (int i = 0; i < CENTRAL_SIZE; i++) {
        const vec3 first = apply(rotation, rows[i].direction1);
        side[i] = side_vote(axis, first, rows[i].direction2);
        front[i] = front_vote(axis, first, rows[i].direction2);
        sides += side[i];
        fronts += front[i];
    }
    const mask turn = less(sides, splat(0));
    const mask reverse = less(fronts, splat(0));
    const vec3 heading = scaled(negate_where(reverse, splat(1)), axis);
    /* An inexact root gives a matrix that is not quite a rotation. */
    hypothesis found = {motion_of(half_turned_where(turn, axis, rotation), heading),
                        less(absolute(inner(rotation, rotation) - 3), splat(1e-3F))};
    const lane slack = splat(-threshold_rad);
    RAYGEM_UNROLL
    for (int i = 0; i < CENTRAL_SIZE; i++) {
        found.valid &= greater(negate_where(turn, side[i]), -square(slack)) &
                       greater(negate_where(reverse, front[i]), slack);
    }
    return found;
}

/* Where the sixth ray gives no positive length, an arbitrary one stands in: the rotation and the
 * heading may be right even so, and may be all that the data hold. */
RAYGEM_INLINE motion with_scale(const match *rows, motion central) {
    const vec3 heading = central.translation;
    const vec3 at_rest = subtract(rows[0].origin2, apply(central.rotation, rows[0].origin1));
    const crossing sixth =
        crossing_of(RAYGEM_RELATIVE_POSE, motion_of(central.rotation, at_rest), rows[CENTRAL_SIZE]);
    const lane length = -sixth.residual / dot(heading, sixth.normal);
    const mask usable = greater(length, splat(1e-3F)) & less(length, splat(1e6F));
    return motion_of(central.rotation,
                     add_scaled(at_rest, pick(usable, length, splat(2)), heading));
}

/* The solution whose root lies in `cell`, one of those from bracket_roots(). */
RAYGEM_INLINE hypothesis five_plus_one_motion(const match *rows, const five_point_system *system,
                                              lane cell, real threshold_rad) {
    const lane z = root_in_cell(system->determinant, maximum(cell, splat(0)));
    hypothesis found = central_motion(rows, essential_at(system, z), threshold_rad);
    found.valid &= at_least(cell, splat(0));
    found.pose = with_scale(rows, found.pose);
    return found;
}
