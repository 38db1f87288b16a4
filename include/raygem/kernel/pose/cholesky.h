/* Symmetric positive definite systems, stored as the rows of their lower triangle. */

RAYGEM_INLINE int packed(int row, int column) { return row * (row + 1) / 2 + column; }

/* A += u v', where that is symmetric. */
RAYGEM_INLINE void add_packed_outer(lane *a, const lane *u, const lane *v, int size) {
    RAYGEM_UNROLL
    for (int i = 0; i < size; i++) {
        RAYGEM_UNROLL
        for (int j = 0; j <= i; j++) {
            a[packed(i, j)] += u[i] * v[j];
        }
    }
}

/* Replaces row i of A = L D L' by that of L, with 1 / D on the diagonal. The rows above are done.
 */
RAYGEM_INLINE void factor_row(lane *a, int i) {
    lane *row = a + packed(i, 0);
    for (int j = 1; j < i; j++) {
        lane sum = row[j];
        for (int k = 0; k < j; k++) {
            sum -= row[k] * a[packed(j, k)];
        }
        row[j] = sum;
    }
    lane pivot = row[i];
    for (int j = 0; j < i; j++) {
        const lane entry = row[j] * a[packed(j, j)];
        pivot -= entry * row[j];
        row[j] = entry;
    }
    row[i] = 1 / pivot;
}

RAYGEM_INLINE void factor_packed(lane *a, int size) {
    for (int i = 0; i < size; i++) {
        factor_row(a, i);
    }
}

/* x <- inverse(L) x */
RAYGEM_INLINE void solve_lower(const lane *factors, lane *x, int size) {
    for (int i = 1; i < size; i++) {
        lane sum = x[i];
        for (int j = 0; j < i; j++) {
            sum -= factors[packed(i, j)] * x[j];
        }
        x[i] = sum;
    }
}

/* x' inverse(A) x, from A's factors. Overwrites x. */
RAYGEM_INLINE lane inverse_form(const lane *factors, lane *x, int size) {
    solve_lower(factors, x, size);
    lane sum = splat(0);
    for (int i = 0; i < size; i++) {
        sum += square(x[i]) * factors[packed(i, i)];
    }
    return sum;
}

/* x <- inverse(A) x, from A's factors. */
RAYGEM_INLINE void solve_packed(const lane *factors, lane *x, int size) {
    solve_lower(factors, x, size);
    for (int i = size - 1; i >= 0; i--) {
        lane sum = x[i] * factors[packed(i, i)];
        for (int j = size - 1; j > i; j--) {
            sum -= factors[packed(j, i)] * x[j];
        }
        x[i] = sum;
    }
}
