/* Gauss-Newton on the angles, in (w, v) of R <- exp(w^) R, t <- t + v. */

typedef struct linearised {
    lane angle;
    lane gradient[6];
} linearised;

typedef struct normal_equations {
    lane hessian[21]; /* packed */
    lane gradient[6];
} normal_equations;

/* The slope is differentiated too. Holding it fixed would reward short baselines. */
RAYGEM_INLINE linearised linearise(raygem_pose_kind kind, crossing c) {
    const lane per_length = 1 / square_root(c.slope);
    linearised row;
    row.angle = c.residual * per_length;
    const lane pull = row.angle * per_length;
    vec3 half_slope_by_baseline = add_scaled(c.baseline, -c.along_first, c.first);
    if (kind == RAYGEM_RELATIVE_POSE) {
        half_slope_by_baseline =
            add(half_slope_by_baseline, add_scaled(c.baseline, -c.along_second, c.second));
    }
    const vec3 by_baseline = add_scaled(c.normal, -pull, half_slope_by_baseline);
    const vec3 by_first = add_scaled(cross(c.second, c.baseline), pull * c.along_first, c.baseline);
    const vec3 by_turn = add(cross(c.first, by_first), cross(c.lever, by_baseline));
    put_vec3(row.gradient, scaled(per_length, by_turn));
    put_vec3(row.gradient + 3, scaled(per_length, by_baseline));
    return row;
}

RAYGEM_INLINE normal_equations no_equations(void) {
    normal_equations sum;
    memset(&sum, 0, sizeof sum);
    return sum;
}

/* `weight` and `curvature` are a loss's slope over the angle, and its second derivative. */
RAYGEM_INLINE void add_equation(normal_equations *sum, linearised row, lane weight,
                                lane curvature) {
    lane curved[6];
    RAYGEM_UNROLL
    for (int i = 0; i < 6; i++) {
        curved[i] = curvature * row.gradient[i];
        sum->gradient[i] += weight * row.angle * row.gradient[i];
    }
    add_packed_outer(sum->hessian, curved, row.gradient, 6);
}

/* The equations of miss_behind(), which depends on the rotation alone. */
RAYGEM_INLINE void add_parallel_rays(normal_equations *sum, crossing c, lane weight) {
    lane first[3];
    lane pulled[3];
    lane normal[3];
    put_vec3(first, c.first);
    put_vec3(pulled, scaled(-halve(weight), c.first));
    put_vec3(normal, c.normal);
    add_packed_outer(sum->hessian, pulled, first, 3);
    RAYGEM_UNROLL
    for (int i = 0; i < 3; i++) {
        sum->hessian[packed(i, i)] += halve(weight);
        sum->gradient[i] -= halve(weight) * normal[i];
    }
}

/* Turns and shifts have different units, so each is damped in proportion to its own curvature. */
RAYGEM_INLINE void factor_damped(lane *hessian, lane damping) {
    RAYGEM_UNROLL
    for (int first = 0; first < 6; first += 3) {
        lane *x = hessian + packed(first, first);
        lane *y = hessian + packed(first + 1, first + 1);
        lane *z = hessian + packed(first + 2, first + 2);
        const lane ridge = damping * (*x + *y + *z) + splat(RAYGEM_BY_PRECISION(1e-100, 1e-25F));
        *x += ridge;
        *y += ridge;
        *z += ridge;
    }
    factor_packed(hessian, 6);
}

typedef struct pose_step {
    vec3 turn, shift;
} pose_step;

/* How far a shift lengthens t, on a scale where 1 takes it to infinity: see moved(). */
RAYGEM_INLINE lane stretch_of(vec3 translation, vec3 shift) {
    return dot(translation, shift) / (1 + dot(translation, translation));
}

/* The damped step, among those that change the length of t at most fourfold, or not at all. */
RAYGEM_OUTLINE pose_step solve_step(const normal_equations *equations, const vec3 *translation,
                                    lane damping, int hold_length) {
    const vec3 t = *translation;
    normal_equations e = *equations;
    factor_damped(e.hessian, damping);
    lane yielding[6] = {splat(0), splat(0), splat(0), t.x, t.y, t.z};
    solve_packed(e.hessian, e.gradient, 6);
    solve_packed(e.hessian, yielding, 6);

    const lane stretch = -stretch_of(t, vec3_at(e.gradient + 3));
    const lane most = pick(less(dot(t, t), splat(1e12F)), splat(0.75F), splat(0));
    const lane allowed = hold_length ? splat(0) : clamp(stretch, splat(-3), most);
    const lane force = pick(equal(allowed, stretch), splat(0),
                            (allowed - stretch) / stretch_of(t, vec3_at(yielding + 3)));
    const pose_step step = {
        subtract(scaled(force, vec3_at(yielding)), vec3_at(e.gradient)),
        subtract(scaled(force, vec3_at(yielding + 3)), vec3_at(e.gradient + 3))};
    return step;
}

/* A long t moves by its inverse length, in which the angles are nearly linear. */
RAYGEM_INLINE motion moved(motion m, pose_step step) {
    const mat3 turn = rotation_of(quat_of(splat(2), step.turn));
    const lane gain = 1 / (1 - stretch_of(m.translation, step.shift));
    return motion_of(times(turn, m.rotation), add_scaled(m.translation, gain, step.shift));
}

/* For a fixed rotation each row is linear in t: normal . t = offset. */
typedef struct shift_equations {
    sym3 normals;
    vec3 offsets;
} shift_equations;

RAYGEM_INLINE shift_equations no_shift_equations(void) {
    shift_equations sum;
    memset(&sum, 0, sizeof sum);
    return sum;
}

RAYGEM_INLINE shift_equations add_shift_equation(shift_equations sum, mat3 rotation, match row) {
    const vec3 normal = cross(apply(rotation, row.direction1), row.direction2);
    const lane offset = dot(normal, subtract(row.origin2, apply(rotation, row.origin1)));
    sum.normals = add_outer(sum.normals, normal, normal);
    sum.offsets = add_scaled(sum.offsets, offset, normal);
    return sum;
}

RAYGEM_INLINE vec3 best_shift(shift_equations sum) {
    const sym3 s = add_to_diagonal(sum.normals, splat(16 * RAYGEM_EPSILON));
    const sym3 cofactors = adjugate(s);
    const lane volume = s.xx * cofactors.xx + s.xy * cofactors.xy + s.xz * cofactors.xz;
    return scaled(1 / volume, apply_sym3(cofactors, sum.offsets));
}

/* The longest row of a matrix of rank one gives its direction most accurately. */
RAYGEM_INLINE vec3 longest_row(mat3 a) {
    const vec3 longer = pick_vec3(greater(dot(a.x, a.x), dot(a.y, a.y)), a.x, a.y);
    return pick_vec3(greater(dot(longer, longer), dot(a.z, a.z)), longer, a.z);
}
