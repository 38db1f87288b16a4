/* 3-vectors and 3x3 matrices of lanes. */

typedef struct vec3 {
    lane x, y, z;
} vec3;

/* x, y and z are the rows. */
typedef struct mat3 {
    vec3 x, y, z;
} mat3;

typedef struct sym3 {
    lane xx, yy, zz, xy, xz, yz;
} sym3;

RAYGEM_INLINE vec3 vec3_of(lane x, lane y, lane z) {
    const vec3 v = {x, y, z};
    return v;
}

RAYGEM_INLINE vec3 add(vec3 a, vec3 b) { return vec3_of(a.x + b.x, a.y + b.y, a.z + b.z); }
RAYGEM_INLINE vec3 subtract(vec3 a, vec3 b) { return vec3_of(a.x - b.x, a.y - b.y, a.z - b.z); }
RAYGEM_INLINE vec3 scaled(lane k, vec3 a) { return vec3_of(k * a.x, k * a.y, k * a.z); }
RAYGEM_INLINE vec3 add_scaled(vec3 a, lane k, vec3 b) { return add(a, scaled(k, b)); }
RAYGEM_INLINE lane dot(vec3 a, vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
RAYGEM_INLINE vec3 normalized(vec3 a) { return scaled(1 / square_root(dot(a, a)), a); }

/* sum + a.b, as three fused steps. */
RAYGEM_INLINE lane add_dot(lane sum, vec3 a, vec3 b) {
    return sum + a.x * b.x + a.y * b.y + a.z * b.z;
}

RAYGEM_INLINE vec3 cross(vec3 a, vec3 b) {
    return vec3_of(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

/* sum + a x b, as fused steps. */
RAYGEM_INLINE vec3 add_cross(vec3 sum, vec3 a, vec3 b) {
    return vec3_of(sum.x + a.y * b.z - a.z * b.y, sum.y + a.z * b.x - a.x * b.z,
                   sum.z + a.x * b.y - a.y * b.x);
}

RAYGEM_INLINE vec3 pick_vec3(mask m, vec3 yes, vec3 no) {
    return vec3_of(pick(m, yes.x, no.x), pick(m, yes.y, no.y), pick(m, yes.z, no.z));
}

RAYGEM_INLINE lane largest_of_vec3(vec3 a) {
    return maximum(maximum(absolute(a.x), absolute(a.y)), absolute(a.z));
}

RAYGEM_INLINE mat3 mat3_of(vec3 x, vec3 y, vec3 z) {
    const mat3 m = {x, y, z};
    return m;
}

RAYGEM_INLINE mat3 identity(void) {
    const lane o = splat(0);
    const lane l = splat(1);
    return mat3_of(vec3_of(l, o, o), vec3_of(o, l, o), vec3_of(o, o, l));
}

RAYGEM_INLINE mat3 transposed(mat3 a) {
    return mat3_of(vec3_of(a.x.x, a.y.x, a.z.x), vec3_of(a.x.y, a.y.y, a.z.y),
                   vec3_of(a.x.z, a.y.z, a.z.z));
}

RAYGEM_INLINE mat3 add_mat3(mat3 a, mat3 b) {
    return mat3_of(add(a.x, b.x), add(a.y, b.y), add(a.z, b.z));
}

RAYGEM_INLINE mat3 subtract_mat3(mat3 a, mat3 b) {
    return mat3_of(subtract(a.x, b.x), subtract(a.y, b.y), subtract(a.z, b.z));
}

RAYGEM_INLINE mat3 scaled_mat3(lane k, mat3 a) {
    return mat3_of(scaled(k, a.x), scaled(k, a.y), scaled(k, a.z));
}

RAYGEM_INLINE mat3 add_scaled_mat3(mat3 a, lane k, mat3 b) {
    return add_mat3(a, scaled_mat3(k, b));
}

RAYGEM_INLINE mat3 pick_mat3(mask m, mat3 yes, mat3 no) {
    return mat3_of(pick_vec3(m, yes.x, no.x), pick_vec3(m, yes.y, no.y), pick_vec3(m, yes.z, no.z));
}

RAYGEM_INLINE lane largest_of_mat3(mat3 a) {
    return maximum(maximum(largest_of_vec3(a.x), largest_of_vec3(a.y)), largest_of_vec3(a.z));
}

/* A v */
RAYGEM_INLINE vec3 apply(mat3 a, vec3 v) { return vec3_of(dot(a.x, v), dot(a.y, v), dot(a.z, v)); }

/* A' v */
RAYGEM_INLINE vec3 apply_transposed(mat3 a, vec3 v) { return apply(transposed(a), v); }

/* A B' */
RAYGEM_INLINE mat3 times_transposed(mat3 a, mat3 b) {
    return mat3_of(apply(b, a.x), apply(b, a.y), apply(b, a.z));
}

/* A B */
RAYGEM_INLINE mat3 times(mat3 a, mat3 b) { return times_transposed(a, transposed(b)); }

/* t^ A */
RAYGEM_INLINE mat3 hat_times(vec3 t, mat3 a) {
    const mat3 columns = transposed(a);
    return transposed(mat3_of(cross(t, columns.x), cross(t, columns.y), cross(t, columns.z)));
}

/* <A, B> = trace(A' B) */
RAYGEM_INLINE lane inner(mat3 a, mat3 b) {
    return add_dot(add_dot(dot(a.x, b.x), a.y, b.y), a.z, b.z);
}

RAYGEM_INLINE lane trace(mat3 a) { return a.x.x + a.y.y + a.z.z; }
RAYGEM_INLINE lane determinant(mat3 a) { return dot(a.x, cross(a.y, a.z)); }

RAYGEM_INLINE mat3 cofactor(mat3 a) {
    return mat3_of(cross(a.y, a.z), cross(a.z, a.x), cross(a.x, a.y));
}

/* ax(A): twice the vector of A's skew-symmetric part. */
RAYGEM_INLINE vec3 axial(mat3 a) { return vec3_of(a.z.y - a.y.z, a.x.z - a.z.x, a.y.x - a.x.y); }

/* The t that brings t^R nearest to M. */
RAYGEM_INLINE vec3 best_translation(mat3 m, mat3 r) {
    return scaled(splat(0.5F), axial(times_transposed(m, r)));
}

RAYGEM_INLINE sym3 sym3_of(lane xx, lane yy, lane zz, lane xy, lane xz, lane yz) {
    const sym3 s = {xx, yy, zz, xy, xz, yz};
    return s;
}

RAYGEM_INLINE sym3 symmetric_part(mat3 a) {
    return sym3_of(a.x.x, a.y.y, a.z.z, halve(a.x.y + a.y.x), halve(a.x.z + a.z.x),
                   halve(a.y.z + a.z.y));
}

RAYGEM_INLINE mat3 mat3_of_sym3(sym3 s) {
    return mat3_of(vec3_of(s.xx, s.xy, s.xz), vec3_of(s.xy, s.yy, s.yz), vec3_of(s.xz, s.yz, s.zz));
}

RAYGEM_INLINE vec3 apply_sym3(sym3 s, vec3 v) { return apply(mat3_of_sym3(s), v); }

RAYGEM_INLINE sym3 add_to_diagonal(sym3 s, lane k) {
    return sym3_of(s.xx + k, s.yy + k, s.zz + k, s.xy, s.xz, s.yz);
}

RAYGEM_INLINE sym3 scaled_sym3(lane k, sym3 s) {
    return sym3_of(k * s.xx, k * s.yy, k * s.zz, k * s.xy, k * s.xz, k * s.yz);
}

RAYGEM_INLINE sym3 add_scaled_sym3(sym3 s, lane k, sym3 t) {
    return sym3_of(s.xx + k * t.xx, s.yy + k * t.yy, s.zz + k * t.zz, s.xy + k * t.xy,
                   s.xz + k * t.xz, s.yz + k * t.yz);
}

/* S + u v', where that is symmetric. */
RAYGEM_INLINE sym3 add_outer(sym3 s, vec3 u, vec3 v) {
    return sym3_of(s.xx + u.x * v.x, s.yy + u.y * v.y, s.zz + u.z * v.z, s.xy + u.x * v.y,
                   s.xz + u.x * v.z, s.yz + u.y * v.z);
}

RAYGEM_INLINE sym3 adjugate(sym3 s) {
    return sym3_of(s.yy * s.zz - s.yz * s.yz, s.xx * s.zz - s.xz * s.xz, s.xx * s.yy - s.xy * s.xy,
                   s.xz * s.yz - s.xy * s.zz, s.xy * s.yz - s.xz * s.yy, s.xy * s.xz - s.xx * s.yz);
}

/* x with H x = b */
RAYGEM_INLINE vec3 solve_sym3(sym3 h, vec3 b) {
    const sym3 minors = adjugate(h);
    const lane volume = h.xx * minors.xx + h.xy * minors.xy + h.xz * minors.xz;
    return scaled(1 / volume, apply_sym3(minors, b));
}
