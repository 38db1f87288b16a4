/* A pose from any six rows, by Gauss-Newton from a guess. It needs no shared centre and takes lines
 * too, but finds the right solution for only a share of the good samples. */

enum { MINIMAL_SIZE = 6, SIX_RAY_STEPS = 8 /* from a guess */ };

/* Each lane's pose, and whether it explains its own sample. */
typedef struct hypothesis {
    motion pose;
    mask valid;
} hypothesis;

/* Parallax is seldom large, so the rotation that aligns the directions is near the true one. */
RAYGEM_INLINE mat3 aligning_rotation(const match *rows) {
    mat3 sum = outer_product(rows[0].direction2, rows[0].direction1);
    for (int i = 1; i < MINIMAL_SIZE; i++) {
        sum = add_mat3(sum, outer_product(rows[i].direction2, rows[i].direction1));
    }
    return nearest_rotation(sum);
}

/* Two rays to one line span a plane that holds it. Newton's method turns three lines into their
 * planes, from most starts, and at a fraction of the cost of a step on the whole pose. */
RAYGEM_INLINE mat3 turned_into_planes(const match *rows, mat3 rotation) {
    vec3 planes[3];
    RAYGEM_UNROLL
    for (int i = 0; i < 3; i++) {
        planes[i] = cross(rows[2 * i].direction2, rows[2 * i + 1].direction2);
    }
    RAYGEM_ROLLED
    for (int step = 0; step < 6; step++) {
        lane sticking_out[3];
        vec3 slopes[3];
        RAYGEM_UNROLL
        for (int i = 0; i < 3; i++) {
            const vec3 line = apply(rotation, rows[2 * i].direction1);
            sticking_out[i] = dot(line, planes[i]);
            slopes[i] = cross(line, planes[i]);
        }
        /* The step is -turn / volume. As a quaternion it needs no division, and stays bounded. */
        const mat3 jacobian = mat3_of(slopes[0], slopes[1], slopes[2]);
        const vec3 turn = apply_transposed(cofactor(jacobian), vec3_at(sticking_out));
        const quat q = quat_of(-2 * determinant(jacobian), turn);
        const mask usable = greater(dot_quat(q, q), splat(RAYGEM_SMALLEST / RAYGEM_EPSILON));
        rotation = pick_mat3(usable, times(rotation_of(q), rotation), rotation);
    }
    return rotation;
}

/* The direction of travel if the rays were central. */
RAYGEM_INLINE vec3 central_heading(const match *rows, mat3 rotation, sym3 normals) {
    const sym3 regular = add_to_diagonal(normals, splat(RAYGEM_EPSILON));
    const vec3 heading = normalized(longest_row(mat3_of_sym3(adjugate(regular))));
    lane vote = splat(0);
    for (int i = 0; i < MINIMAL_SIZE; i++) {
        vote += front_vote(heading, apply(rotation, rows[i].direction1), rows[i].direction2);
    }
    return scaled(negate_where(less(vote, splat(0)), splat(1)), heading);
}

/* `jolt` turns the starting rotation. Where `length` is positive, t starts that far along the
 * central heading; elsewhere at its least-squares value. */
RAYGEM_INLINE motion six_ray_start(raygem_pose_kind kind, const match *rows, quat jolt,
                                   lane length) {
    mat3 rotation = rotation_of(jolt);
    if (kind == RAYGEM_RELATIVE_POSE) {
        rotation = times(rotation, aligning_rotation(rows));
    } else {
        rotation = turned_into_planes(rows, rotation);
    }
    shift_equations sum = no_shift_equations();
    for (int i = 0; i < MINIMAL_SIZE; i++) {
        sum = add_shift_equation(sum, rotation, rows[i]);
    }
    const vec3 ahead = scaled(length, central_heading(rows, rotation, sum.normals));
    return motion_of(rotation, pick_vec3(greater(length, splat(0)), ahead, best_shift(sum)));
}

RAYGEM_INLINE hypothesis six_ray_motion(raygem_pose_kind kind, const match *rows, motion m,
                                        int steps, real threshold_rad) {
    lane damping = splat(1e-3F);
    RAYGEM_ROLLED
    for (int step = 0; step < steps; step++) {
        normal_equations sum = no_equations();
        RAYGEM_UNROLL_ON_DEVICE
        for (int i = 0; i < MINIMAL_SIZE; i++) {
            add_equation(&sum, linearise(kind, crossing_of(kind, m, rows[i])), splat(1), splat(1));
        }
        m = moved(m, solve_step(&sum, &m.translation, damping, 0));
        damping = maximum(damping * splat(0.1F), splat(RAYGEM_BY_PRECISION(1e-12, 3e-7F)));
    }
    hypothesis found = {m, is_finite(dot(m.translation, m.translation))};
    RAYGEM_UNROLL_ON_DEVICE
    for (int i = 0; i < MINIMAL_SIZE; i++) {
        found.valid &= less(squared_miss(kind, m, rows[i]), square(splat(threshold_rad)));
    }
    return found;
}
