/* Bounds on how far f(R) is above the global minimum, with rounding counted against us. */

/* Most of what RAYGEM_CERTIFIED promises. The rest covers rounding in the outputs. */
#define RAYGEM_CERTIFIED_SHARE RAYGEM_BY_PRECISION(0.8e-10, 0.8e-5F)

/* The determinant if S is positive definite, times S.xx; otherwise zero. This is Cholesky's
 * elimination without its divisions: unlike a cofactor expansion it is backward stable. */
RAYGEM_INLINE lane definite_pivots(sym3 s) {
    const sym3 minors = adjugate(s);
    const lane last = minors.zz * minors.yy - minors.yz * minors.yz;
    const mask definite =
        greater(s.xx, splat(0)) & greater(minors.zz, splat(0)) & greater(last, splat(0));
    return pick(definite, last, splat(0));
}

RAYGEM_INLINE mask is_definite(sym3 s) { return greater(definite_pivots(s), splat(0)); }

/* At most the least eigenvalue of a definite S, and within a factor of three of it. */
RAYGEM_INLINE lane least_curvature(sym3 s, lane rounding) {
    const sym3 minors = adjugate(s);
    const lane sum = minors.xx + minors.yy + minors.zz + rounding * (s.xx + s.yy + s.zz);
    return definite_pivots(s) / (s.xx * sum);
}

/* Tight at a global minimum that is no tie, and infinite wherever it proves nothing. */
RAYGEM_INLINE lane quick_gap(objective f, shape here) {
    const lane rounding = rounding_in(f);
    const lane slope = 2 * largest_of_vec3(here.descent) + rounding;
    const lane curvature = least_curvature(hessian_of(here), rounding);
    const lane reach = slope / curvature;
    const lane margin = rounding + 4 * f.size * reach;
    const mask proved = greater(curvature, splat(0)) & less(2 * margin, curvature) &
                        is_definite(add_to_diagonal(here.bending, -margin));
    return pick(proved, slope * reach, splat(INFINITY));
}

/* lambda(s) - <C - s M, R> at s = <M, R>. It holds for any R. */
RAYGEM_INLINE lane duality_gap(objective f, mat3 r) {
    const mat3 g = add_scaled_mat3(f.c, -inner(f.m, r), f.m);
    const lane unit = unit_near(f.size);
    const lane top = unit * top_eigenvalue(diagonalize(form_of(scaled_mat3(1 / unit, g))));
    return maximum(top - inner(g, r), splat(0)) + 4 * rounding_in(f);
}

/* The distance exceeds the least by at most gap / distance. */
RAYGEM_INLINE mask is_certified(problem a, lane scale, lane distance_squared, lane gap) {
    const lane allowed = square(splat(RAYGEM_CERTIFIED_SHARE)) * (square(scale) + squared_norm(a));
    return at_most(square(gap), allowed * distance_squared);
}
