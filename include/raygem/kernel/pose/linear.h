/* The linear estimate from 17 rows or more, corrected and polished; NaN where a sample fixes no
 * pose. The Gram matrix squares the condition, so use double lanes. */

/* The unknowns: the block R of E, then the block t^R. */
enum { BLOCK_SIZE = 9, UNKNOWNS = 18, GRAM_SIZE = UNKNOWNS * (UNKNOWNS + 1) / 2 };

RAYGEM_INLINE mat3 outer_product(vec3 a, vec3 b) {
    return mat3_of(scaled(a.x, b), scaled(a.y, b), scaled(a.z, b));
}

/* The coefficients of the unknowns in l2' E l1. */
RAYGEM_INLINE void put_constraint(lane *to, match row) {
    const vec3 moment1 = cross(row.origin1, row.direction1);
    const vec3 moment2 = cross(row.origin2, row.direction2);
    put_mat3(to, add_mat3(outer_product(row.direction2, moment1),
                          outer_product(moment2, row.direction1)));
    put_mat3(to + BLOCK_SIZE, outer_product(row.direction2, row.direction1));
}

RAYGEM_INLINE void put_gram(const sample_set *samples, lane *gram) {
    memset(gram, 0, GRAM_SIZE * sizeof *gram);
    for (size_t i = 0; i < samples->size; i++) {
        lane row[UNKNOWNS];
        put_constraint(row, sample_row(samples, i));
        add_packed_outer(gram, row, row, UNKNOWNS);
    }
}

/* Factors the Gram matrix with a `price` on the size of the unknowns before `first`. Tells where
 * the others have at most one null vector. */
RAYGEM_INLINE mask factor_gram(lane *gram, int first, real price) {
    lane size = splat(0);
    for (int j = 0; j < UNKNOWNS; j++) {
        size += gram[packed(j, j)];
    }
    const lane ridge = size * (4 * RAYGEM_EPSILON);
    lane nullity = splat(0);
    for (int j = 0; j < UNKNOWNS; j++) {
        gram[packed(j, j)] += j < first ? ridge + price * size : ridge;
        factor_row(gram, j);
        const mask vanishes = greater(gram[packed(j, j)] * ridge, splat(1e-3F));
        if (j >= first) {
            nullity = pick(vanishes, nullity + 1, nullity);
        }
    }
    return less(nullity, splat(2));
}

/* Inverse iteration for the x of least residual whose unknowns from `first` on have unit length. */
RAYGEM_INLINE void least_vector(const lane *factors, int first, lane *x) {
    for (int j = 0; j < UNKNOWNS; j++) {
        x[j] = splat(1 / (real)(j + 2));
    }
    RAYGEM_ROLLED
    for (int iteration = 0; iteration < 4; iteration++) {
        for (int j = 0; j < first; j++) {
            x[j] = splat(0);
        }
        solve_packed(factors, x, UNKNOWNS);
        lane length_squared = splat(0);
        for (int j = first; j < UNKNOWNS; j++) {
            length_squared += square(x[j]);
        }
        const lane per_length = 1 / square_root(length_squared);
        for (int j = 0; j < UNKNOWNS; j++) {
            x[j] *= per_length;
        }
    }
}

/* The nearest generalized essential matrix, once x has a rotation's size and sign. For ray pairs
 * the block R is spurious on common rigs, so it only gets enough weight to break the tie between
 * the two rotations of t^R. */
RAYGEM_INLINE motion corrected(raygem_pose_kind kind, const lane *x) {
    const mat3 r = mat3_at(x);
    const lane size = square_root(inner(r, r) / 3) + splat(RAYGEM_EPSILON);
    const lane to_rotation = negate_where(less(determinant(r), splat(0)), 1 / size);
    const int lines = kind == RAYGEM_ABSOLUTE_POSE;
    const mat3 block = scaled_mat3(lines ? to_rotation : to_rotation * splat(1e-6F), r);
    const mat6 a = {scaled_mat3(lines ? to_rotation : splat(1), mat3_at(x + BLOCK_SIZE)), block,
                    block, scaled_mat3(splat(0), r)};
    const settings certified = {RAYGEM_METHOD_CERTIFIED, 0, 0, 0, 0};
    const correction nearest = correct(a, identity(), certified);
    return motion_of(nearest.rotation, nearest.translation);
}

/* Positive if rays that meet do so on the same side of the baseline. If not, the rotation needs
 * half a turn about it. */
RAYGEM_INLINE lane side_vote(vec3 heading, vec3 first, vec3 second) {
    return dot(first, second) - dot(heading, first) * dot(heading, second);
}

/* Positive if they meet in front. If not, the heading is the opposite one. */
RAYGEM_INLINE lane front_vote(vec3 heading, vec3 first, vec3 second) {
    return dot(heading, subtract(second, first));
}

RAYGEM_INLINE mat3 half_turned_where(mask m, vec3 axis, mat3 rotation) {
    const mat3 along = outer_product(add(axis, axis), apply_transposed(rotation, axis));
    return pick_mat3(m, subtract_mat3(along, rotation), rotation);
}

RAYGEM_OUTLINE lane sample_cost(raygem_pose_kind kind, const sample_set *samples, const motion *m) {
    lane cost = splat(0);
    for (size_t i = 0; i < samples->size; i++) {
        cost += minimum(squared_miss(kind, *m, sample_row(samples, i)), splat(1));
    }
    return cost;
}

RAYGEM_OUTLINE motion with_best_shift(const sample_set *samples, const mat3 *rotation) {
    shift_equations sum = no_shift_equations();
    for (size_t i = 0; i < samples->size; i++) {
        sum = add_shift_equation(sum, *rotation, sample_row(samples, i));
    }
    return motion_of(*rotation, best_shift(sum));
}

typedef struct best_motion {
    motion pose;
    lane cost;
} best_motion;

/* t^R leaves two rotations. Each is tried with t solved again, and with both unit headings, which
 * serve where the rows do not fix the scale. */
RAYGEM_INLINE void try_readings(const sample_set *samples, motion m, mask usable,
                                best_motion *best) {
    const vec3 heading = normalized(m.translation);
    RAYGEM_ROLLED
    for (int reading = 0; reading < 6; reading++) {
        const mask turned = at_least(splat((real)reading), splat(3));
        const mat3 rotation = half_turned_where(turned, heading, m.rotation);
        const real sign = (real)(reading % 3 - 1);
        const motion tried = sign == 0 ? with_best_shift(samples, &rotation)
                                       : motion_of(rotation, scaled(splat(sign), heading));
        const lane cost = sample_cost(RAYGEM_RELATIVE_POSE, samples, &tried);
        const mask better = usable & less(cost, best->cost);
        best->pose = pick_motion(better, tried, best->pose);
        best->cost = pick(better, cost, best->cost);
    }
}

RAYGEM_INLINE motion polished(raygem_pose_kind kind, const sample_set *samples, motion m) {
    RAYGEM_ROLLED
    for (int step = 0; step < 6; step++) {
        normal_equations sum = no_equations();
        for (size_t i = 0; i < samples->size; i++) {
            const crossing c = crossing_of(kind, m, sample_row(samples, i));
            add_equation(&sum, linearise(kind, c), splat(1), splat(1));
        }
        const lane damping = splat(RAYGEM_BY_PRECISION(1e-13, 1e-6F));
        m = moved(m, solve_step(&sum, &m.translation, damping, 0));
    }
    return m;
}

/* For ray pairs the block R is left free, as it has null vectors of its own on most rigs. Mirrors
 * and other axial cameras have one that reaches into t^R, which a second try prices out. */
RAYGEM_INLINE motion linear_motion(raygem_pose_kind kind, const sample_set *samples) {
    const int lines = kind == RAYGEM_ABSOLUTE_POSE;
    const int first = lines ? 0 : BLOCK_SIZE;
    const vec3 nan3 = vec3_of(splat(NAN), splat(NAN), splat(NAN));
    best_motion best = {motion_of(mat3_of(nan3, nan3, nan3), nan3), splat(RAYGEM_LARGEST)};
    lane gram[GRAM_SIZE];
    put_gram(samples, gram);
    RAYGEM_ROLLED
    for (int priced = 0; priced < (lines ? 1 : 2); priced++) {
        lane factors[GRAM_SIZE];
        lane x[UNKNOWNS];
        memcpy(factors, gram, sizeof gram);
        const mask determined = factor_gram(factors, first, (real)priced * (real)1e-5);
        least_vector(factors, first, x);
        const motion m = corrected(kind, x);
        if (lines) {
            best.pose = pick_motion(determined, with_best_shift(samples, &m.rotation), best.pose);
        } else {
            try_readings(samples, m, determined, &best);
        }
    }
    return polished(kind, samples, best.pose);
}
