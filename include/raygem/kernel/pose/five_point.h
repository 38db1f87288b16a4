/* The essential matrices of five central ray pairs, by the elimination of Nistér (PAMI 2004). */

enum { CENTRAL_SIZE = 5, CONSTRAINTS = 10 };

/* E = x X + y Y + z Z + W, where (x, y, 1) is the null vector of a 3x3 matrix in z. */
typedef struct five_point_system {
    lane entries[9][LINEAR_TERMS];
    lane by_x[3][4], by_y[3][4], by_one[3][5]; /* that matrix's columns */
    lane determinant[DEGREE + 1];
} five_point_system;

/* An orthonormal basis of the matrices that satisfy the five rows. It grows from arbitrary
 * numbers, so that no special motion gives the elimination a zero pivot. */
RAYGEM_INLINE void find_null_space(const match *rows, five_point_system *system) {
    const signed char arbitrary[LINEAR_TERMS][9] = {{31, -74, 12, 58, 93, -27, -66, 45, 19},
                                                    {-82, 23, 67, 14, -39, 88, -51, -17, 72},
                                                    {47, 61, -95, -33, 26, 54, -13, 79, 38},
                                                    {11, -43, -29, -86, 64, 21, 97, -57, 35}};
    mat3 basis[9];
    RAYGEM_UNROLL_ON_DEVICE
    for (int i = 0; i < CENTRAL_SIZE; i++) {
        basis[i] = outer_product(rows[i].direction2, rows[i].direction1);
    }
    RAYGEM_UNROLL_ON_DEVICE
    for (int i = 0; i < LINEAR_TERMS; i++) {
        lane numbers[9];
        RAYGEM_UNROLL
        for (int j = 0; j < 9; j++) {
            numbers[j] = splat((real)arbitrary[i][j]);
        }
        basis[CENTRAL_SIZE + i] = mat3_at(numbers);
    }
    RAYGEM_UNROLL_ON_DEVICE
    for (int i = 0; i < 9; i++) {
        const mat3 done = basis[i];
        const lane per_square = 1 / inner(done, done);
        RAYGEM_UNROLL_ON_DEVICE
        for (int j = i + 1; j < 9; j++) {
            basis[j] = add_scaled_mat3(basis[j], -inner(done, basis[j]) * per_square, done);
        }
    }
    RAYGEM_UNROLL_ON_DEVICE
    for (int i = 0; i < LINEAR_TERMS; i++) {
        lane numbers[9];
        const mat3 null = basis[CENTRAL_SIZE + i];
        put_mat3(numbers, scaled_mat3(rough_reciprocal_root(inner(null, null)), null));
        RAYGEM_UNROLL
        for (int j = 0; j < 9; j++) {
            system->entries[j][i] = numbers[j];
        }
    }
}

/* det E = 0 */
RAYGEM_INLINE void put_rank_constraint(const five_point_system *system, lane *cubic) {
    const lane(*e)[LINEAR_TERMS] = system->entries;
    clear_lanes(cubic, CUBIC_TERMS);
    RAYGEM_UNROLL_ON_DEVICE
    for (int j = 0; j < 3; j++) {
        lane minor[QUADRATIC_TERMS];
        clear_lanes(minor, QUADRATIC_TERMS);
        add_quadratic(minor, 1, e[3 + (j + 1) % 3], e[6 + (j + 2) % 3]);
        add_quadratic(minor, -1, e[3 + (j + 2) % 3], e[6 + (j + 1) % 3]);
        add_cubic(cubic, minor, e[j]);
    }
}

/* (E E' - trace(E E') I / 2) E = 0 */
RAYGEM_INLINE void put_trace_constraints(const five_point_system *system,
                                         lane (*cubics)[CUBIC_TERMS]) {
    const lane(*e)[LINEAR_TERMS] = system->entries;
    lane gram[6][QUADRATIC_TERMS];
    RAYGEM_UNROLL_ON_DEVICE
    for (int i = 0; i < 3; i++) {
        RAYGEM_UNROLL_ON_DEVICE
        for (int j = 0; j <= i; j++) {
            lane sum[QUADRATIC_TERMS];
            clear_lanes(sum, QUADRATIC_TERMS);
            RAYGEM_UNROLL_ON_DEVICE
            for (int k = 0; k < 3; k++) {
                add_quadratic(sum, 1, e[3 * i + k], e[3 * j + k]);
            }
            memcpy(gram[packed(i, j)], sum, sizeof sum);
        }
    }
    RAYGEM_UNROLL_ON_DEVICE
    for (int term = 0; term < QUADRATIC_TERMS; term++) {
        const lane half_trace = halve(gram[0][term] + gram[2][term] + gram[5][term]);
        RAYGEM_UNROLL_ON_DEVICE
        for (int i = 0; i < 3; i++) {
            gram[packed(i, i)][term] -= half_trace;
        }
    }
    RAYGEM_UNROLL_ON_DEVICE
    for (int entry = 0; entry < 9; entry++) {
        const int i = entry / 3;
        lane sum[CUBIC_TERMS];
        clear_lanes(sum, CUBIC_TERMS);
        RAYGEM_UNROLL_ON_DEVICE
        for (int k = 0; k < 3; k++) {
            add_cubic(sum, gram[k < i ? packed(i, k) : packed(k, i)], e[3 * k + entry % 3]);
        }
        memcpy(cubics[entry], sum, sizeof sum);
    }
}

/* Leaves each of the last six cubics with one of the first ten terms, and the other ten. */
RAYGEM_INLINE void eliminate(lane (*cubics)[CUBIC_TERMS]) {
    RAYGEM_UNROLL
    for (int pivot = 0; pivot < CONSTRAINTS; pivot++) {
        const lane per_pivot = 1 / cubics[pivot][pivot];
        lane row[CUBIC_TERMS];
        RAYGEM_UNROLL
        for (int term = pivot + 1; term < CUBIC_TERMS; term++) {
            row[term] = cubics[pivot][term] * per_pivot;
            cubics[pivot][term] = row[term];
        }
        RAYGEM_UNROLL_ON_DEVICE
        for (int i = pivot < 4 ? pivot + 1 : 4; i < CONSTRAINTS; i++) {
            if (i == pivot) {
                continue;
            }
            const lane factor = cubics[i][pivot];
            RAYGEM_UNROLL
            for (int term = pivot + 1; term < CUBIC_TERMS; term++) {
                cubics[i][term] -= factor * row[term];
            }
        }
    }
}

/* to = a - z b */
RAYGEM_INLINE void put_shifted_difference(lane *to, const lane *a, const lane *b, int terms) {
    to[0] = a[0];
    RAYGEM_UNROLL_ON_DEVICE
    for (int i = 1; i < terms; i++) {
        to[i] = a[i] - b[i - 1];
    }
    to[terms] = -b[terms - 1];
}

/* The cubics that lead with x²z and x², y²z and y², xyz and xy cancel in pairs. */
RAYGEM_INLINE void hide_z(lane (*cubics)[CUBIC_TERMS], five_point_system *s) {
    RAYGEM_UNROLL_ON_DEVICE
    for (int i = 0; i < 3; i++) {
        const lane *with_z = cubics[4 + 2 * i];
        const lane *without = cubics[5 + 2 * i];
        put_shifted_difference(s->by_x[i], with_z + 10, without + 10, 3);
        put_shifted_difference(s->by_y[i], with_z + 13, without + 13, 3);
        put_shifted_difference(s->by_one[i], with_z + 16, without + 16, 4);
    }
    clear_lanes(s->determinant, DEGREE + 1);
    RAYGEM_UNROLL_ON_DEVICE
    for (int i = 0; i < 3; i++) {
        lane minor[7];
        clear_lanes(minor, 7);
        add_product(minor, 1, s->by_x[(i + 1) % 3], 3, s->by_y[(i + 2) % 3], 3);
        add_product(minor, -1, s->by_x[(i + 2) % 3], 3, s->by_y[(i + 1) % 3], 3);
        add_product(s->determinant, 1, minor, 6, s->by_one[i], 4);
    }
}

RAYGEM_OUTLINE void set_up_five_point(const match *rows, five_point_system *system) {
    lane cubics[CONSTRAINTS][CUBIC_TERMS];
    find_null_space(rows, system);
    put_rank_constraint(system, cubics[0]);
    put_trace_constraints(system, cubics + 1);
    eliminate(cubics);
    hide_z(cubics, system);
}

/* The essential matrix at a root of the determinant, of any size. */
RAYGEM_INLINE mat3 essential_at(const five_point_system *s, lane z) {
    vec3 rows[2];
    RAYGEM_UNROLL
    for (int i = 0; i < 2; i++) {
        rows[i] = vec3_of(value_at(s->by_x[i], 3, z), value_at(s->by_y[i], 3, z),
                          value_at(s->by_one[i], 4, z));
    }
    const vec3 null = cross(rows[0], rows[1]);
    const vec3 xyz = vec3_of(null.x / null.z, null.y / null.z, z);
    lane e[9];
    RAYGEM_UNROLL
    for (int j = 0; j < 9; j++) {
        e[j] = add_dot(s->entries[j][3], vec3_at(s->entries[j]), xyz);
    }
    return mat3_at(e);
}
