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

/* Roots are bracketed on a fixed grid, which costs all lanes the same. It overlooks two roots in
 * one cell, as a few percent of samples have. */
enum { DEGREE = 10, GRID_CELLS = 96 };

/* Spreads the cells about evenly over the angle of (z, 1). */
RAYGEM_INLINE lane grid_point(lane index) {
    const real middle = (real)GRID_CELLS / 2;
    const lane u = (index - middle) * (1 / (middle + (real)0.05));
    return u * rough_reciprocal(1 - u * u);
}

/* The real roots of each lane, in as many slots as the lane with most of them needs. */
typedef struct real_roots {
    int slots;
    lane counts;
    lane values[DEGREE];
} real_roots;

/* cells[k] is the cell of each lane's root k. Returns how many each has. */
RAYGEM_INLINE lane bracket_roots(const lane *p, lane *cells) {
    clear_lanes(cells, DEGREE);
    lane count = splat(0);
    lane cell = splat(0);
    lane left = value_at(p, DEGREE, grid_point(cell));
    for (int i = 0; i < GRID_CELLS; i++) {
        const lane right = value_at(p, DEGREE, grid_point(cell + 1));
        const mask crosses = less(left * right, splat(0));
        RAYGEM_UNROLL
        for (int k = DEGREE - 1; k > 0; k--) {
            cells[k] = pick(crosses, cells[k - 1], cells[k]);
        }
        cells[0] = pick(crosses, cell, cells[0]);
        count = pick(crosses, count + 1, count);
        left = right;
        cell += 1;
    }
    return count;
}

/* A step of Newton's method that stays between two bounds. */
RAYGEM_INLINE lane newton_step_within(const lane *p, int degree, lane z, lane low, lane high) {
    lane value = p[degree] * z + p[degree - 1];
    lane slope = p[degree];
    RAYGEM_UNROLL
    for (int i = degree - 2; i >= 0; i--) {
        slope = slope * z + value;
        value = value * z + p[i];
    }
    return clamp(z - value * rough_reciprocal(slope), low, high);
}

/* The slots take each step together, so that one's latency hides behind the others. */
RAYGEM_OUTLINE void find_real_roots(const lane *p, real_roots *roots) {
    lane cells[DEGREE];
    lane low[DEGREE];
    lane high[DEGREE];
    roots->counts = bracket_roots(p, cells);
    int slots = 0;
    for (; slots < DEGREE && any_lane(greater(roots->counts, splat((real)slots))); slots++) {
        low[slots] = grid_point(cells[slots]);
        high[slots] = grid_point(cells[slots] + 1);
        const lane at_low = value_at(p, DEGREE, low[slots]);
        const lane share = at_low * rough_reciprocal(at_low - value_at(p, DEGREE, high[slots]));
        roots->values[slots] = low[slots] + share * (high[slots] - low[slots]);
    }
    for (int step = 0; step < RAYGEM_BY_PRECISION(6, 3); step++) {
        for (int k = 0; k < slots; k++) {
            roots->values[k] = newton_step_within(p, DEGREE, roots->values[k], low[k], high[k]);
        }
    }
    roots->slots = slots;
}
