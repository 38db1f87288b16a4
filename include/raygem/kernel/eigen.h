/* Eigenvectors of a form by Jacobi's method, and the nearest rotation and central essential matrix.
 *
 * Jacobi's method is slow but takes multiple eigenvalues in its stride, and its rounding follows
 * the off-diagonal part, however large the diagonal is. */

enum { JACOBI_SWEEPS = 12 };

/* Entries under this are taken for zero, since their squares would underflow. */
#define RAYGEM_NEGLIGIBLE RAYGEM_BY_PRECISION(1e-150, 1e-18F)

typedef struct eigensystem {
    form k; /* in the basis `vectors`: diagonal at the end */
    quat4 vectors;
} eigensystem;

RAYGEM_INLINE lane largest_off_diagonal(form k) {
    return maximum(largest_of_vec3(k.wv), largest_of_vec3(vec3_of(k.vv.xy, k.vv.xz, k.vv.yz)));
}

/* Turns the first two basis vectors so that their entry vanishes, unless it is under `floor`. */
RAYGEM_INLINE eigensystem turn_first_pair(eigensystem e, lane floor) {
    const form k = e.k;
    const mask turn = greater(absolute(k.wv.x), floor);
    const lane split = halve(k.ww - k.vv.xx);
    const lane radius = square_root(split * split + k.wv.x * k.wv.x);
    const lane tangent =
        pick(turn, k.wv.x / (split + negate_where(less(split, splat(0)), radius)), splat(0));
    const lane c = 1 / square_root(1 + tangent * tangent);
    const lane s = tangent * c;
    const eigensystem turned = {
        {k.ww + tangent * k.wv.x,
         vec3_of(pick(turn, splat(0), k.wv.x), c * k.wv.y + s * k.vv.xy, c * k.wv.z + s * k.vv.xz),
         sym3_of(k.vv.xx - tangent * k.wv.x, k.vv.yy, k.vv.zz, c * k.vv.xy - s * k.wv.y,
                 c * k.vv.xz - s * k.wv.z, k.vv.yz)},
        {add_scaled_quat(scaled_quat(c, e.vectors.w), s, e.vectors.x),
         add_scaled_quat(scaled_quat(c, e.vectors.x), -s, e.vectors.w), e.vectors.y, e.vectors.z}};
    return turned;
}

/* Reorders the basis (w, x, y, z) as (y, z, w, x). */
RAYGEM_INLINE eigensystem swap_pairs(eigensystem e) {
    const form k = e.k;
    const eigensystem swapped = {{k.vv.yy, vec3_of(k.vv.yz, k.wv.y, k.vv.xy),
                                  sym3_of(k.vv.zz, k.ww, k.vv.xx, k.wv.z, k.vv.xz, k.wv.x)},
                                 {e.vectors.y, e.vectors.z, e.vectors.w, e.vectors.x}};
    return swapped;
}

/* Reorders it as (w, y, z, x). Three of these pair everything with everything, and come round. */
RAYGEM_INLINE eigensystem change_partners(eigensystem e) {
    const form k = e.k;
    const eigensystem changed = {{k.ww, vec3_of(k.wv.y, k.wv.z, k.wv.x),
                                  sym3_of(k.vv.yy, k.vv.zz, k.vv.xx, k.vv.yz, k.vv.xy, k.vv.xz)},
                                 {e.vectors.w, e.vectors.y, e.vectors.z, e.vectors.x}};
    return changed;
}

/* For K of size 1 or so. */
RAYGEM_OUTLINE eigensystem diagonalize(form k) {
    const lane floor = largest_off_diagonal(k) * (RAYGEM_EPSILON / 4) + RAYGEM_NEGLIGIBLE;
    eigensystem e = {k, unit_quats()};
    RAYGEM_ROLLED
    for (int sweep = 0; sweep < JACOBI_SWEEPS; sweep++) {
        if (!any_lane(greater(largest_off_diagonal(e.k), floor))) {
            break;
        }
        RAYGEM_ROLLED
        for (int round = 0; round < 3; round++) {
            e = swap_pairs(turn_first_pair(e, floor));
            e = change_partners(swap_pairs(turn_first_pair(e, floor)));
        }
    }
    return e;
}

RAYGEM_INLINE lane top_eigenvalue(eigensystem e) { return largest_component(diagonal_of(e.k)); }
RAYGEM_INLINE quat top_eigenvector(eigensystem e) { return best_of(e.vectors, diagonal_of(e.k)); }

/* A power of two near `size` that is safe to divide by. */
RAYGEM_INLINE lane unit_near(lane size) {
    return clamp(floor_to_power_of_two(size), splat(RAYGEM_SMALLEST),
                 splat((real)1 / RAYGEM_SMALLEST));
}

RAYGEM_INLINE mat3 in_own_unit(mat3 a) { return scaled_mat3(1 / unit_near(largest_of_mat3(a)), a); }

/* The Procrustes problem: the rotation that maximises <A, R>. */
RAYGEM_INLINE quat nearest_quat(mat3 a) {
    return top_eigenvector(diagonalize(form_of(in_own_unit(a))));
}

RAYGEM_INLINE mat3 nearest_rotation(mat3 a) { return rotation_of(nearest_quat(a)); }

/* The nearest t^R. Its rotation lies halfway between the best and the worst for <A, R>. */
RAYGEM_INLINE mat3 nearest_central(mat3 a) {
    const lane unit = unit_near(largest_of_mat3(a));
    const mat3 m = scaled_mat3(1 / unit, a);
    const eigensystem e = diagonalize(form_of(m));
    const quat bottom = best_of(e.vectors, scaled_quat(splat(-1), diagonal_of(e.k)));
    const mat3 r = rotation_of(add_scaled_quat(top_eigenvector(e), splat(1), bottom));
    return scaled_mat3(halve(unit), hat_times(axial(times_transposed(m, r)), r));
}
