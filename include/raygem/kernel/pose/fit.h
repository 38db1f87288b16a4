/* A row's miss with its derivatives, for every kind of row. */

typedef struct row_fit {
    crossing c;
    linearised equations[2];
    mask in_front; /* elsewhere the equations do not hold, and the miss is miss_behind()'s */
    lane miss;     /* squared, and times the row's sharpness */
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

/* Noise puts half of all distant points behind. Rays whose miss that raises by less than `slack`
 * count as in front: pulling on that half alone would bias the rotation. */
RAYGEM_INLINE row_fit row_fit_of(raygem_pose_kind kind, motion m, match row, lane sharpness,
                                 lane slack) {
    row_fit fit;
    fit.c = crossing_of(kind, m, row);
    fit.in_front = meets_in_front(kind, fit.c);
    lane ahead;
    if (kind == RAYGEM_POINT_POSE) {
        const lane per_length = 1 / square_root(fit.c.slope);
        const vec3 side = across_of(row.direction2);
        fit.equations[0] = linearise_point(fit.c, side, per_length);
        fit.equations[1] = linearise_point(fit.c, cross(row.direction2, side), per_length);
        ahead = sharpness * (square(fit.equations[0].angle) + square(fit.equations[1].angle));
    } else {
        fit.equations[0] = linearise(kind, fit.c);
        ahead = sharpness * square(fit.equations[0].angle);
    }
    lane behind = miss_behind(kind, fit.c);
    if (kind == RAYGEM_RELATIVE_POSE) {
        const mask apart = are_apart(kind, fit.c);
        behind = sharpness * behind - pick(apart, slack, splat(0));
        fit.in_front |= apart & less(behind, ahead);
    }
    fit.miss = pick(fit.in_front, ahead, behind);
    return fit;
}
