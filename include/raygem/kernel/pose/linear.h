/* The linear estimate from 17 rows or more, corrected and polished; NaN where a sample fixes no
 * pose. Use double lanes. */

/* The unknowns are the blocks R and t^R of E. */
enum { BLOCK_SIZE = 9, UNKNOWNS = 18, GRAM_SIZE = UNKNOWNS * (UNKNOWNS + 1) / 2 };

/* Too large for the stack of a CUDA thread. */
typedef struct linear_work {
    lane gram[GRAM_SIZE];
} linear_work;

/* The coefficients of the blocks R and t^R in l2' E l1. */
RAYGEM_INLINE void put_constraint(lane *to, match row) {
    const vec3 moment1 = cross(row.origin1, row.direction1);
    const vec3 moment2 = cross(row.origin2, row.direction2);
    put_mat3(to, add_mat3(outer_product(row.direction2, moment1),
                          outer_product(moment2, row.direction1)));
    put_mat3(to + BLOCK_SIZE, outer_product(row.direction2, row.direction1));
}

/* The first block is free, and the second has unit length. For ray pairs that must be t^R, as R has
 * null vectors of its own on most rigs. */
RAYGEM_INLINE void put_linear_equation(raygem_pose_kind kind, lane *to, match row) {
    lane terms[UNKNOWNS];
    put_constraint(terms, row);
    const int lines = kind == RAYGEM_ABSOLUTE_POSE;
    put_mat3(to + (lines ? BLOCK_SIZE : 0), mat3_at(terms));
    put_mat3(to + (lines ? 0 : BLOCK_SIZE), mat3_at(terms + BLOCK_SIZE));
}

RAYGEM_OUTLINE void put_gram(raygem_pose_kind kind, const held_samples *samples, lane *gram) {
    RAYGEM_ROLLED
    for (size_t first = 0; first < samples->set.size; first += EQUATIONS_AT_ONCE) {
        const size_t count = equations_from(first, samples->set.size);
        lane equations[EQUATIONS_AT_ONCE * UNKNOWNS];
        for (size_t k = 0; k < count; k++) {
            match spare;
            put_linear_equation(kind, equations + k * UNKNOWNS,
                                *held_row(samples, first + k, &spare));
        }
        add_to_gram(gram, UNKNOWNS, equations, count, first == 0);
    }
}

/* The nearest generalized essential matrix, once the second block has a rotation's size and sign.
 */
RAYGEM_OUTLINE motion corrected(const lane *x) {
    const mat3 r = mat3_at(x + BLOCK_SIZE);
    const lane to_rotation = negate_where(less(determinant(r), splat(0)), square_root(splat(3)));
    const mat3 block = scaled_mat3(to_rotation, r);
    const mat6 a = {scaled_mat3(to_rotation, mat3_at(x)), block, block, scaled_mat3(splat(0), r)};
    const settings certified = {RAYGEM_METHOD_CERTIFIED, 0, 0, 0, 0};
    const correction nearest = correct_common(a, identity(), certified);
    return motion_of(nearest.rotation, nearest.translation);
}

/* Overwrites the Gram matrix. Tells where it fixes x. */
RAYGEM_OUTLINE mask solve_linear(lane *gram, lane *x) {
    const mask determined = factor_gram(gram, UNKNOWNS, BLOCK_SIZE);
    least_vector(gram, UNKNOWNS, BLOCK_SIZE, x);
    return determined;
}

/* The same with the first block held at zero. */
RAYGEM_OUTLINE mask solve_central(const lane *gram, lane *x) {
    lane block[BLOCK_SIZE * (BLOCK_SIZE + 1) / 2];
    RAYGEM_UNROLL
    for (int i = 0; i < BLOCK_SIZE; i++) {
        RAYGEM_UNROLL
        for (int j = 0; j <= i; j++) {
            block[packed(i, j)] = gram[packed(BLOCK_SIZE + i, BLOCK_SIZE + j)];
        }
    }
    const mask determined = factor_gram(block, BLOCK_SIZE, 0);
    least_vector(block, BLOCK_SIZE, 0, x);
    return determined;
}

RAYGEM_INLINE motion no_motion(void) {
    const vec3 nan3 = vec3_of(splat(NAN), splat(NAN), splat(NAN));
    return motion_of(mat3_of(nan3, nan3, nan3), nan3);
}

/* The estimate that takes the rays for central competes with the full one. It is the steadier on a
 * small rig, and the only one for mirrors and other axial cameras, where a null vector of R reaches
 * into t^R. Its unit heading serves where the rows do not fix the scale. */
RAYGEM_INLINE motion start_from_ray_pairs(const held_samples *samples, lane *gram) {
    best_motion best = {no_motion(), splat(RAYGEM_LARGEST)};
    lane x[UNKNOWNS];
    const mask is_central = solve_central(gram, x);
    const motion central = facing_the_rows(samples, nearest_central_motion(x));
    try_reading(samples, &central, is_central, &best);
    try_rotation(samples, central.rotation, is_central, &best);

    const mask determined = solve_linear(gram, x);
    const motion m = nearest_central_motion(x + BLOCK_SIZE);
    try_rotation(samples, m.rotation, determined, &best);
    try_rotation(samples, half_turned_where(every_lane(), m.translation, m.rotation), determined,
                 &best);
    return best.pose;
}

RAYGEM_INLINE motion start_from_lines(const held_samples *samples, lane *gram) {
    lane x[UNKNOWNS];
    const mask determined = solve_linear(gram, x);
    const mat3 rotation = corrected(x).rotation;
    return pick_motion(determined, with_best_shift(samples, &rotation), no_motion());
}

RAYGEM_INLINE motion linear_motion(raygem_pose_kind kind, const held_samples *samples,
                                   linear_work *work) {
    put_gram(kind, samples, work->gram);
    const motion start = kind == RAYGEM_RELATIVE_POSE ? start_from_ray_pairs(samples, work->gram)
                                                      : start_from_lines(samples, work->gram);
    return polished(kind, samples, start);
}
