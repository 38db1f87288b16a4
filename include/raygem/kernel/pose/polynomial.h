/* The polynomials of the five-point problem. */

/* In x, y and z, with the terms
 *   linear:     x y z 1
 *   quadratic:  x² xy xz x y² yz y z² z 1
 *   cubic:      x³ y³ x²y xy² x²z x² y²z y² xyz xy, then x xz xz² y yz yz² 1 z z² z³ */
enum { LINEAR_TERMS = 4, QUADRATIC_TERMS = 10, CUBIC_TERMS = 20 };

/* sum += sign a b, for linear a and b. */
RAYGEM_INLINE void add_quadratic(lane *sum, real sign, const lane *a, const lane *b) {
    const int term[LINEAR_TERMS][LINEAR_TERMS] = {
        {0, 1, 2, 3}, {1, 4, 5, 6}, {2, 5, 7, 8}, {3, 6, 8, 9}};
    RAYGEM_UNROLL
    for (int i = 0; i < LINEAR_TERMS; i++) {
        RAYGEM_UNROLL
        for (int j = 0; j < LINEAR_TERMS; j++) {
            sum[term[i][j]] += sign * a[i] * b[j];
        }
    }
}

/* sum += a b, for quadratic a and linear b. */
RAYGEM_INLINE void add_cubic(lane *sum, const lane *a, const lane *b) {
    const int term[QUADRATIC_TERMS][LINEAR_TERMS] = {
        {0, 2, 4, 5},   {2, 3, 8, 9},   {4, 8, 12, 11},   {5, 9, 11, 10},   {3, 1, 6, 7},
        {8, 6, 15, 14}, {9, 7, 14, 13}, {12, 15, 19, 18}, {11, 14, 18, 17}, {10, 13, 17, 16}};
    RAYGEM_UNROLL
    for (int i = 0; i < QUADRATIC_TERMS; i++) {
        RAYGEM_UNROLL
        for (int j = 0; j < LINEAR_TERMS; j++) {
            sum[term[i][j]] += a[i] * b[j];
        }
    }
}

/* Two at a time, so that a cubic's terms unroll and stay in registers. */
RAYGEM_INLINE void clear_lanes(lane *values, int count) {
    RAYGEM_UNROLL
    for (int i = 0; 2 * i < count; i++) {
        values[i] = splat(0);
        values[count - 1 - i] = splat(0);
    }
}

/* From here on: in z alone, lowest power first. sum += sign a b. */
RAYGEM_INLINE void add_product(lane *sum, real sign, const lane *a, int a_degree, const lane *b,
                               int b_degree) {
    RAYGEM_UNROLL
    for (int i = 0; i <= a_degree; i++) {
        RAYGEM_UNROLL
        for (int j = 0; j <= b_degree; j++) {
            sum[i + j] += sign * a[i] * b[j];
        }
    }
}

RAYGEM_INLINE lane value_at(const lane *p, int degree, lane z) {
    lane value = p[degree];
    RAYGEM_UNROLL
    for (int i = degree - 1; i >= 0; i--) {
        value = value * z + p[i];
    }
    return value;
}
