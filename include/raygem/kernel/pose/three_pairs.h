/* The translation from three ray pairs, once the rotation is known. */

/* Two pairs confine t to a line, and the third picks its place on it. Where that is not ahead, an
 * arbitrary length stands in, as the heading may be right even so. */
RAYGEM_INLINE hypothesis three_pair_motion(const match *rows, mat3 rotation) {
    const vec3 at_rest = subtract(rows[0].origin2, apply(rotation, rows[0].origin1));
    crossing c[3];
    RAYGEM_UNROLL
    for (int i = 0; i < 3; i++) {
        c[i] = crossing_of(RAYGEM_RELATIVE_POSE, motion_of(rotation, at_rest), rows[i]);
    }
    const vec3 axis = normalized(cross(c[0].normal, c[1].normal));
    const mask reverse = less(front_vote(axis, c[0].first, c[0].second), splat(0));
    const vec3 heading = scaled(negate_where(reverse, splat(1)), axis);
    const vec3 sideways = cross(heading, c[0].normal);
    const vec3 aside = scaled(-c[1].residual / dot(sideways, c[1].normal), sideways);
    const lane length = -add_dot(c[2].residual, aside, c[2].normal) / dot(heading, c[2].normal);
    const mask usable = greater(length, splat(1e-3F)) & less(length, splat(1e6F));
    const vec3 shift = add_scaled(add(at_rest, aside), pick(usable, length, splat(2)), heading);
    const motion m = motion_of(rotation, shift);
    const hypothesis found = {
        m, meets_in_front(RAYGEM_RELATIVE_POSE, crossing_of(RAYGEM_RELATIVE_POSE, m, rows[1]))};
    return found;
}
