/* Rotations, as matrices and as quaternions. */

typedef struct quat {
    lane w;
    vec3 v;
} quat;

RAYGEM_INLINE quat quat_of(lane w, vec3 v) {
    const quat q = {w, v};
    return q;
}

RAYGEM_INLINE lane dot_quat(quat a, quat b) { return add_dot(a.w * b.w, a.v, b.v); }
RAYGEM_INLINE quat scaled_quat(lane k, quat a) { return quat_of(k * a.w, scaled(k, a.v)); }

RAYGEM_INLINE quat add_scaled_quat(quat a, lane k, quat b) {
    return quat_of(a.w + k * b.w, add_scaled(a.v, k, b.v));
}

RAYGEM_INLINE quat pick_quat(mask m, quat yes, quat no) {
    return quat_of(pick(m, yes.w, no.w), pick_vec3(m, yes.v, no.v));
}

RAYGEM_INLINE quat normalized_quat(quat q) {
    return scaled_quat(1 / square_root(dot_quat(q, q)), q);
}

/* The quaternion of R(a) R(b). */
RAYGEM_INLINE quat times_quat(quat a, quat b) {
    return quat_of(a.w * b.w - dot(a.v, b.v),
                   add_scaled(add_scaled(cross(a.v, b.v), a.w, b.v), b.w, a.v));
}

/* `twice` is 2 / |q|². */
RAYGEM_INLINE mat3 rotation_with_norm(quat q, lane twice) {
    const vec3 v = q.v;
    const vec3 u = scaled(twice, v);
    const vec3 skew = scaled(q.w, u);
    return mat3_of(vec3_of(1 - u.y * v.y - u.z * v.z, u.x * v.y - skew.z, u.x * v.z + skew.y),
                   vec3_of(u.x * v.y + skew.z, 1 - u.x * v.x - u.z * v.z, u.y * v.z - skew.x),
                   vec3_of(u.x * v.z - skew.y, u.y * v.z + skew.x, 1 - u.x * v.x - u.y * v.y));
}

/* q may have any length. */
RAYGEM_INLINE mat3 rotation_of(quat q) { return rotation_with_norm(q, 2 / dot_quat(q, q)); }

typedef struct half_angle {
    lane cosine, sine_per_angle;
} half_angle;

/* cos(angle / 2) and sin(angle / 2) / angle, for angles up to pi. Both series are in the squared
 * angle, so there is no root, no division and no special case at zero. */
RAYGEM_INLINE half_angle half_angle_of(lane angle_squared) {
    const lane half_squared = angle_squared * splat(0.25F);
    lane cosine = splat(1);
    lane sinc = splat(1);
    RAYGEM_UNROLL
    for (int n = RAYGEM_BY_PRECISION(20, 12); n > 0; n -= 2) {
        cosine = 1 - half_squared * ((real)1 / (real)(n * (n - 1))) * cosine;
        sinc = 1 - half_squared * ((real)1 / (real)(n * (n + 1))) * sinc;
    }
    const half_angle half = {cosine, halve(sinc)};
    return half;
}

/* exp(w^) by Rodrigues' formula, for |w| up to pi. */
RAYGEM_INLINE quat rodrigues_quat(vec3 w) {
    const half_angle half = half_angle_of(dot(w, w));
    return quat_of(half.cosine, scaled(half.sine_per_angle, w));
}

RAYGEM_INLINE mat3 rodrigues(vec3 w) { return rotation_with_norm(rodrigues_quat(w), splat(2)); }
