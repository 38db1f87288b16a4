/* The real points that three quadrics share, by the elimination of Kukelova, Heller and Fitzgibbon
 * (CVPR 2016). A quadric is a form, and a point has four homogeneous coordinates. */

enum { MOST_INTERSECTIONS = 8 };

RAYGEM_INLINE quat constant_quat(float w, float x, float y, float z) {
    return quat_of(splat((real)w), vec3_of(splat((real)x), splat((real)y), splat((real)z)));
}

/* Nearly orthonormal, and otherwise arbitrary, so that no symmetry of a scene gives two points the
 * same coordinate and no special pose puts one at infinity. */
RAYGEM_INLINE quat4 arbitrary_basis(void) {
    const quat4 basis = {
        constant_quat(-0.71F, 0.24F, -0.49F, 0.45F), constant_quat(-0.39F, -0.52F, -0.33F, -0.68F),
        constant_quat(0.42F, -0.61F, -0.49F, 0.46F), constant_quat(-0.42F, -0.55F, 0.64F, 0.34F)};
    return basis;
}

RAYGEM_INLINE form in_basis(form k, quat4 b) {
    const quat w = apply_form(k, b.w);
    const quat x = apply_form(k, b.x);
    const quat y = apply_form(k, b.y);
    const form changed = {dot_quat(w, b.w),
                          vec3_of(dot_quat(w, b.x), dot_quat(w, b.y), dot_quat(w, b.z)),
                          sym3_of(dot_quat(x, b.x), dot_quat(y, b.y), evaluate_form(k, b.z),
                                  dot_quat(x, b.y), dot_quat(x, b.z), dot_quat(y, b.z))};
    return changed;
}

/* The coefficients of y², z² and yz in a basis. */
RAYGEM_INLINE vec3 leading_terms(form k, quat y, quat z) {
    const quat by_y = apply_form(k, y);
    return vec3_of(dot_quat(by_y, y), evaluate_form(k, z), 2 * dot_quat(by_y, z));
}

RAYGEM_INLINE lane leading_volume(const form *k, quat y, quat z) {
    return absolute(determinant(
        mat3_of(leading_terms(k[0], y, z), leading_terms(k[1], y, z), leading_terms(k[2], y, z))));
}

/* The elimination divides by that volume, so each lane takes the better of two orders. */
RAYGEM_INLINE quat4 pivoted_basis(const form *k) {
    const quat4 b = arbitrary_basis();
    const mask swap = greater(leading_volume(k, b.w, b.x), leading_volume(k, b.y, b.z));
    const quat4 basis = {pick_quat(swap, b.y, b.w), pick_quat(swap, b.z, b.x),
                         pick_quat(swap, b.w, b.y), pick_quat(swap, b.x, b.z)};
    return basis;
}

/* With w = 1: by_y y + by_z z + by_one, in polynomials of x. The last has one degree more. */
typedef struct linear_in_yz {
    lane by_y[4], by_z[4], by_one[5];
} linear_in_yz;

/* What y², z² and yz equal on all three quadrics; of degree 1. */
typedef struct reductions {
    linear_in_yz yy, zz, yz;
} reductions;

RAYGEM_INLINE linear_in_yz no_terms(void) {
    linear_in_yz sum;
    clear_lanes(sum.by_y, 4);
    clear_lanes(sum.by_z, 4);
    clear_lanes(sum.by_one, 5);
    return sum;
}

/* The terms of lower order in a weighted sum of the quadrics. */
RAYGEM_INLINE linear_in_yz lower_terms(const form *k, vec3 weights) {
    const vec3 twice = add(weights, weights);
    linear_in_yz sum = no_terms();
    sum.by_y[0] = dot(twice, vec3_of(k[0].wv.y, k[1].wv.y, k[2].wv.y));
    sum.by_y[1] = dot(twice, vec3_of(k[0].vv.xy, k[1].vv.xy, k[2].vv.xy));
    sum.by_z[0] = dot(twice, vec3_of(k[0].wv.z, k[1].wv.z, k[2].wv.z));
    sum.by_z[1] = dot(twice, vec3_of(k[0].vv.xz, k[1].vv.xz, k[2].vv.xz));
    sum.by_one[0] = dot(weights, vec3_of(k[0].ww, k[1].ww, k[2].ww));
    sum.by_one[1] = dot(twice, vec3_of(k[0].wv.x, k[1].wv.x, k[2].wv.x));
    sum.by_one[2] = dot(weights, vec3_of(k[0].vv.xx, k[1].vv.xx, k[2].vv.xx));
    return sum;
}

RAYGEM_INLINE reductions reductions_of(const form *k) {
    const mat3 leading = mat3_of(vec3_of(k[0].vv.yy, k[1].vv.yy, k[2].vv.yy),
                                 vec3_of(k[0].vv.zz, k[1].vv.zz, k[2].vv.zz),
                                 vec3_of(2 * k[0].vv.yz, 2 * k[1].vv.yz, 2 * k[2].vv.yz));
    const mat3 weights = scaled_mat3(-1 / determinant(leading), cofactor(leading));
    const reductions r = {lower_terms(k, weights.x), lower_terms(k, weights.y),
                          lower_terms(k, weights.z)};
    return r;
}

/* sum += sign factor a, for `a` of degree 1. */
RAYGEM_INLINE void add_multiple(linear_in_yz *sum, real sign, const lane *factor, int degree,
                                const linear_in_yz *a) {
    add_product(sum->by_y, sign, factor, degree, a->by_y, 1);
    add_product(sum->by_z, sign, factor, degree, a->by_z, 1);
    add_product(sum->by_one, sign, factor, degree, a->by_one, 2);
}

/* z a - y b, of degree 2. */
RAYGEM_INLINE linear_in_yz reduced_difference(const reductions *r, const linear_in_yz *a,
                                              const linear_in_yz *b) {
    linear_in_yz sum = no_terms();
    RAYGEM_UNROLL
    for (int i = 0; i < 3; i++) {
        sum.by_y[i] = -b->by_one[i];
        sum.by_z[i] = a->by_one[i];
    }
    const lane mixed[2] = {a->by_y[0] - b->by_z[0], a->by_y[1] - b->by_z[1]};
    add_multiple(&sum, -1, b->by_y, 1, &r->yy);
    add_multiple(&sum, 1, a->by_z, 1, &r->zz);
    add_multiple(&sum, 1, mixed, 1, &r->yz);
    return sum;
}

/* (yz)² - y² z², of degree 3. */
RAYGEM_INLINE linear_in_yz reduced_square(const reductions *r) {
    linear_in_yz sum = no_terms();
    lane by_yy[3];
    lane by_zz[3];
    lane by_yz[3];
    clear_lanes(by_yy, 3);
    clear_lanes(by_zz, 3);
    clear_lanes(by_yz, 3);
    RAYGEM_UNROLL
    for (int term = 0; term < 2; term++) {
        const real sign = term == 0 ? 1 : -1;
        const linear_in_yz *a = term == 0 ? &r->yz : &r->yy;
        const linear_in_yz *b = term == 0 ? &r->yz : &r->zz;
        add_product(by_yy, sign, a->by_y, 1, b->by_y, 1);
        add_product(by_zz, sign, a->by_z, 1, b->by_z, 1);
        add_product(by_yz, sign, a->by_y, 1, b->by_z, 1);
        add_product(by_yz, sign, a->by_z, 1, b->by_y, 1);
        add_product(sum.by_y, sign, a->by_y, 1, b->by_one, 2);
        add_product(sum.by_z, sign, a->by_z, 1, b->by_one, 2);
        add_multiple(&sum, sign, a->by_one, 2, b);
    }
    add_multiple(&sum, 1, by_yy, 2, &r->yy);
    add_multiple(&sum, 1, by_zz, 2, &r->zz);
    add_multiple(&sum, 1, by_yz, 2, &r->yz);
    return sum;
}

/* Three equations that are linear in y and z agree only where their determinant vanishes. */
RAYGEM_INLINE void put_resultant(lane *p, const linear_in_yz *a, const linear_in_yz *b,
                                 const linear_in_yz *c, lane (*null)[6]) {
    RAYGEM_UNROLL
    for (int i = 0; i < 3; i++) {
        clear_lanes(null[i], 6);
    }
    add_product(null[0], 1, a->by_z, 2, b->by_one, 3);
    add_product(null[0], -1, b->by_z, 2, a->by_one, 3);
    add_product(null[1], 1, b->by_y, 2, a->by_one, 3);
    add_product(null[1], -1, a->by_y, 2, b->by_one, 3);
    add_product(null[2], 1, a->by_y, 2, b->by_z, 2);
    add_product(null[2], -1, b->by_y, 2, a->by_z, 2);
    clear_lanes(p, MOST_INTERSECTIONS + 1);
    add_product(p, 1, null[0], 5, c->by_y, 3);
    add_product(p, 1, null[1], 5, c->by_z, 3);
    add_product(p, 1, null[2], 4, c->by_one, 4);
}

/* A step of Newton's method on the quadrics themselves wins back what the elimination lost. */
RAYGEM_INLINE vec3 nearer_intersection(const form *k, vec3 v) {
    vec3 slopes[3];
    lane values[3];
    RAYGEM_UNROLL
    for (int i = 0; i < 3; i++) {
        slopes[i] = add(k[i].wv, apply_sym3(k[i].vv, v));
        values[i] = add_dot(k[i].ww, add(k[i].wv, slopes[i]), v);
    }
    const mat3 cofactors = cofactor(mat3_of(slopes[0], slopes[1], slopes[2]));
    const lane gain = splat(-0.5F) / dot(slopes[0], cofactors.x);
    return add_scaled(v, gain, apply_transposed(cofactors, vec3_at(values)));
}

/* Each lane's points, in as many slots as the lane with most of them needs. */
typedef struct intersections {
    int slots;
    lane counts;
    quat points[MOST_INTERSECTIONS];
} intersections;

RAYGEM_OUTLINE void intersect_quadrics(const form *quadrics, intersections *found) {
    const quat4 basis = pivoted_basis(quadrics);
    const form k[3] = {in_basis(quadrics[0], basis), in_basis(quadrics[1], basis),
                       in_basis(quadrics[2], basis)};
    const reductions r = reductions_of(k);
    const linear_in_yz first = reduced_difference(&r, &r.yy, &r.yz);
    const linear_in_yz second = reduced_difference(&r, &r.yz, &r.zz);
    const linear_in_yz third = reduced_square(&r);
    lane resultant[MOST_INTERSECTIONS + 1];
    lane null[3][6];
    put_resultant(resultant, &first, &second, &third, null);
    real_roots roots;
    isolate_real_roots(resultant, MOST_INTERSECTIONS, &roots);
    /* Short loops let the processor overlap the slots. */
    for (int i = 0; i < roots.slots; i++) {
        const lane x = roots.values[i];
        const lane per_one = 1 / value_at(null[2], 4, x);
        found->points[i].v =
            vec3_of(x, value_at(null[0], 5, x) * per_one, value_at(null[1], 5, x) * per_one);
    }
    for (int step = 0; step < 2; step++) {
        for (int i = 0; i < roots.slots; i++) {
            found->points[i].v = nearer_intersection(k, found->points[i].v);
        }
    }
    for (int i = 0; i < roots.slots; i++) {
        const vec3 v = found->points[i].v;
        found->points[i] = add_scaled_quat(
            add_scaled_quat(add_scaled_quat(basis.w, v.x, basis.x), v.y, basis.y), v.z, basis.z);
    }
    found->slots = roots.slots;
    found->counts = roots.counts;
}
