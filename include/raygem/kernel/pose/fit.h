/* A row's miss with its derivatives, for every kind of row. */

typedef struct row_fit {
    crossing c;
    linearised equations[2];
    lane miss; /* squared */
} row_fit;

/* A point misses its ray in two directions. */
RAYGEM_INLINE int equation_count(raygem_pose_kind kind) {
    return kind == RAYGEM_POINT_POSE ? 2 : 1;
}

/* A unit vector at right angles to the unit vector d. */
RAYGEM_INLINE vec3 across_of(vec3 d) {
    const lane sign = negate_where(less(d.z, splat(0)), splat(1));
    const lane lean = d.x / (1 + absolute(d.z));
    return vec3_of(1 - lean * d.x, -lean * d.y, -sign * d.x);
}

/* The sine by which a point lies off its ray, towards `side`. */
RAYGEM_INLINE linearised linearise_point(crossing c, vec3 side, lane per_length) {
    linearised row;
    row.angle = dot(side, c.baseline) * per_length;
    const vec3 by_shift = scaled(per_length, add_scaled(side, -row.angle * per_length, c.baseline));
    put_vec3(row.gradient, cross(c.lever, by_shift));
    put_vec3(row.gradient + 3, by_shift);
    return row;
}

/* As if the row met in front. */
RAYGEM_INLINE row_fit row_fit_of(raygem_pose_kind kind, motion m, match row) {
    row_fit fit;
    fit.c = crossing_of(kind, m, row);
    /* A slope that has cancelled would overflow the gradient, which no weight of zero can undo. */
    fit.c.slope = maximum(fit.c.slope, RAYGEM_EPSILON * fit.c.baseline_squared);
    if (kind == RAYGEM_POINT_POSE) {
        const lane per_length = 1 / square_root(fit.c.slope);
        const vec3 side = across_of(row.direction2);
        fit.equations[0] = linearise_point(fit.c, side, per_length);
        fit.equations[1] = linearise_point(fit.c, cross(row.direction2, side), per_length);
        fit.miss = square(fit.equations[0].angle) + square(fit.equations[1].angle);
    } else {
        fit.equations[0] = linearise(kind, fit.c);
        fit.miss = square(fit.equations[0].angle);
    }
    return fit;
}
