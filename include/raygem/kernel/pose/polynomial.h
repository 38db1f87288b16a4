/* The polynomials of the five-point problem, and the real roots of the last of them. */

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

RAYGEM_INLINE void clear_lanes(lane *values, int count) {
    RAYGEM_UNROLL
    for (int i = 0; i < count; i++) {
        values[i] = splat(0);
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

/* Roots are bracketed on a fixed grid, which costs all lanes the same. It overlooks two roots in
 * one cell, but noise would have made those useless. */
enum { DEGREE = 10, GRID_CELLS = 96 };

/* Spreads the cells about evenly over the angle of (z, 1). */
RAYGEM_INLINE lane grid_point(lane index) {
    const lane u = (index - GRID_CELLS / 2) * (1 / (real)(GRID_CELLS / 2 + 0.05F));
    return u / (1 - u * u);
}

/* cells[k] is the cell of each lane's root k, or -1. */
RAYGEM_INLINE void bracket_roots(const lane *p, lane *cells) {
    RAYGEM_UNROLL
    for (int k = 0; k < DEGREE; k++) {
        cells[k] = splat(-1);
    }
    lane left = value_at(p, DEGREE, grid_point(splat(0)));
    for (int cell = 0; cell < GRID_CELLS; cell++) {
        const lane right = value_at(p, DEGREE, grid_point(splat((real)(cell + 1))));
        const mask crosses = less(left * right, splat(0));
        RAYGEM_UNROLL
        for (int k = DEGREE - 1; k > 0; k--) {
            cells[k] = pick(crosses, cells[k - 1], cells[k]);
        }
        cells[0] = pick(crosses, splat((real)cell), cells[0]);
        left = right;
    }
}

/* Newton's method, falling back on bisection where it would leave the bracket. */
RAYGEM_INLINE lane root_in_cell(const lane *p, lane cell) {
    lane low = grid_point(cell);
    lane high = grid_point(cell + 1);
    const lane at_low = value_at(p, DEGREE, low);
    lane z = halve(low + high);
    for (int step = 0; step < 5; step++) {
        lane value = p[DEGREE];
        lane slope = splat(0);
        RAYGEM_UNROLL
        for (int i = DEGREE - 1; i >= 0; i--) {
            slope = slope * z + value;
            value = value * z + p[i];
        }
        const mask root_is_above = greater(value * at_low, splat(0));
        low = pick(root_is_above, z, low);
        high = pick(root_is_above, high, z);
        const lane next = z - value / slope;
        z = pick(at_least(next, low) & at_most(next, high), next, halve(low + high));
    }
    return z;
}
