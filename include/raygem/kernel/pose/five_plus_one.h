/* A pose from five rays of one camera pair, and a sixth from another pair for the scale. */

/* One of the four rotations and unit headings of an essential matrix (Horn, 1990). */
RAYGEM_INLINE motion central_motion(mat3 essential) {
    const mat3 cofactors = cofactor(essential); /* t t' R */
    const lane per_square = 2 / inner(essential, essential);
    const vec3 axis = normalized(scaled(per_square, longest_row(transposed(cofactors))));
    const mat3 across = hat_times(scaled(-square_root(per_square), axis), essential);
    return motion_of(add_scaled_mat3(across, per_square, cofactors), axis);
}

/* The one of the four that has the five points in front, if any does. */
RAYGEM_INLINE hypothesis put_in_front(const match *rows, motion central, real threshold_rad) {
    const mat3 rotation = central.rotation;
    const vec3 axis = central.translation;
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

/* Writes a hypothesis for each slot of real roots, and returns how many that is. */
RAYGEM_INLINE int five_plus_one_motions(const match *rows, real threshold_rad, hypothesis *found) {
    five_point_system system;
    real_roots roots;
    set_up_five_point(rows, &system);
    isolate_real_roots(system.determinant, DEGREE, &roots);
    /* Short loops let the processor overlap the slots. */
    for (int k = 0; k < roots.slots; k++) {
        found[k].pose.rotation = essential_at(&system, roots.values[k]);
    }
    for (int k = 0; k < roots.slots; k++) {
        found[k].pose = central_motion(found[k].pose.rotation);
    }
    for (int k = 0; k < roots.slots; k++) {
        found[k] = put_in_front(rows, found[k].pose, threshold_rad);
        found[k].valid &= greater(roots.counts, splat((real)k));
    }
    for (int k = 0; k < roots.slots; k++) {
        found[k].pose = with_scale(rows, found[k].pose);
    }
    return roots.slots;
}
