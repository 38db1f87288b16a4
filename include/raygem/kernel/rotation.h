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
    return quat_of(a.w * b.w - a.v.x * b.v.x - a.v.y * b.v.y - a.v.z * b.v.z,
                   add_cross(add_scaled(scaled(a.w, b.v), b.w, a.v), a.v, b.v));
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

/* Horner's rule on the series of cos x and sin x / x, from x^high down to just above x^low. */
RAYGEM_INLINE half_angle with_terms(half_angle sum, lane x_squared, int high, int low) {
    RAYGEM_UNROLL
    for (int n = high; n > low; n -= 2) {
        sum.cosine = 1 - x_squared * ((real)1 / (real)(n * (n - 1))) * sum.cosine;
        sum.sine_per_angle = 1 - x_squared * ((real)1 / (real)(n * (n + 1))) * sum.sine_per_angle;
    }
    return sum;
}

/* Rodrigues' formula as a quaternion takes cos(angle / 2) and sin(angle / 2) / angle. These hold up
 * to pi. Both series are in the squared angle, so there is no root, no division and no special case
 * at zero. */
RAYGEM_INLINE half_angle half_angle_of(lane angle_squared) {
    const lane x_squared = angle_squared * splat(0.25F);
    const int enough_if_small = RAYGEM_BY_PRECISION(6, 4);
    const mask large = greater(x_squared, splat(RAYGEM_BY_PRECISION(1e-3, 2e-2F)));
    half_angle sum = {splat(1), splat(1)};
    if (any_lane(large)) {
        const half_angle tail =
            with_terms(sum, x_squared, RAYGEM_BY_PRECISION(20, 12), enough_if_small);
        sum.cosine = pick(large, tail.cosine, sum.cosine);
        sum.sine_per_angle = pick(large, tail.sine_per_angle, sum.sine_per_angle);
    }
    sum = with_terms(sum, x_squared, enough_if_small, 0);
    sum.sine_per_angle = halve(sum.sine_per_angle);
    return sum;
}
