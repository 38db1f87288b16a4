/* The poses that put three world lines into the planes in which they are seen.
 *
 * Rows 2i and 2i + 1 are two rays to line i, and span its plane. That the line's direction lies in
 * the plane is a quadric in the rotation's quaternion; t is then linear. Rays that start apart span
 * no plane, and the pose is then only a start for six_ray_motion(). */

RAYGEM_INLINE mask line_is_ahead(motion m, match row) {
    const vec3 along = apply(m.rotation, row.direction1);
    const vec3 to_line = add(apply(m.rotation, row.origin1), subtract(m.translation, row.origin2));
    return greater(dot(part_across(to_line, along), row.direction2), splat(0));
}

/* Writes a hypothesis for each slot of solutions, at most MOST_INTERSECTIONS, and returns how many
 * that is. */
RAYGEM_INLINE int three_line_motions(const match *rows, real threshold_rad, hypothesis *found) {
    vec3 normals[3];
    lane offsets[3];
    form quadrics[3];
    RAYGEM_UNROLL
    for (int i = 0; i < 3; i++) {
        const match a = rows[2 * i];
        const match b = rows[2 * i + 1];
        normals[i] = normalized(cross(a.direction2, subtract(b.direction2, a.direction2)));
        offsets[i] = halve(dot(normals[i], add(a.origin2, b.origin2)));
        quadrics[i] = form_of(outer_product(normals[i], a.direction1));
    }
    intersections solutions;
    intersect_quadrics(quadrics, &solutions);

    const mat3 planes = mat3_of(normals[0], normals[1], normals[2]);
    const mat3 to_shift = transposed(scaled_mat3(1 / determinant(planes), cofactor(planes)));
    for (int k = 0; k < solutions.slots; k++) {
        const mat3 rotation = rotation_of(solutions.points[k]);
        mask valid = greater(solutions.counts, splat((real)k));
        lane gaps[3];
        RAYGEM_UNROLL
        for (int i = 0; i < 3; i++) {
            const vec3 normal = apply_transposed(rotation, normals[i]);
            gaps[i] = offsets[i] - dot(normal, rows[2 * i].origin1);
            valid &= less(absolute(dot(normal, rows[2 * i].direction1)), splat(threshold_rad));
        }
        const vec3 shift = apply(to_shift, vec3_at(gaps));
        found[k].pose = motion_of(rotation, shift);
        found[k].valid = valid & is_finite(dot(shift, shift));
    }
    for (int k = 0; k < solutions.slots; k++) {
        RAYGEM_UNROLL
        for (int i = 0; i < MINIMAL_SIZE; i++) {
            found[k].valid &= line_is_ahead(found[k].pose, rows[i]);
        }
    }
    return solutions.slots;
}

/* Where rays start apart, makes a pose of three_line_motions() fit them. */
RAYGEM_INLINE hypothesis fitted_to_own_origins(const match *rows, hypothesis start,
                                               real threshold_rad) {
    const vec3 gap = subtract(rows[0].origin2, rows[1].origin2);
    if (any_lane(greater(dot(gap, gap), splat(0))) == 0) {
        return start;
    }
    return six_ray_motion(RAYGEM_ABSOLUTE_POSE, rows, start.pose, 4, threshold_rad);
}
