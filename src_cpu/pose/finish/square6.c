#include "square6.h"

#include "pose/scalar.h"

square6 raygem_unpack6(const double *lower) {
    square6 a;
    for (int i = 0; i < 6; i++) {
        for (int j = 0; j <= i; j++) {
            a.at[i][j] = a.at[j][i] = lower[packed(i, j)];
        }
    }
    return a;
}

square6 raygem_times6(const square6 *a, const square6 *b) {
    square6 product;
    for (int i = 0; i < 6; i++) {
        double row[6] = {0};
        for (int k = 0; k < 6; k++) {
            for (int j = 0; j < 6; j++) {
                row[j] += a->at[i][k] * b->at[k][j];
            }
        }
        memcpy(product.at[i], row, sizeof row);
    }
    return product;
}

static double dot6(const double *a, const double *b) {
    return dot(vec3_at(a), vec3_at(b)) + dot(vec3_at(a + 3), vec3_at(b + 3));
}

/* Cholesky's factor. Where rounding has made a pivot vanish, its column is left at zero. */
static square6 lower_factor(const square6 *a) {
    square6 lower = {0};
    for (int j = 0; j < 6; j++) {
        const double pivot = a->at[j][j] - dot6(lower.at[j], lower.at[j]);
        const double per_root = pivot > 4 * DBL_EPSILON * a->at[j][j] ? 1 / sqrt(pivot) : 0;
        for (int i = 5; i >= j; i--) {
            lower.at[i][j] = (a->at[i][j] - dot6(lower.at[i], lower.at[j])) * per_root;
        }
    }
    return lower;
}

/* As a matrix times its own transpose, it cannot round to an indefinite one. */
square6 raygem_sandwich6(const square6 *a, const square6 *b) {
    const square6 lower = lower_factor(b);
    const square6 half = raygem_times6(a, &lower);
    square6 whole;
    for (int i = 0; i < 6; i++) {
        for (int j = 0; j <= i; j++) {
            whole.at[i][j] = whole.at[j][i] = dot6(half.at[i], half.at[j]);
        }
    }
    return whole;
}

square6 raygem_inverse6(const square6 *a) {
    double factors[21];
    for (int i = 0; i < 6; i++) {
        memcpy(factors + packed(i, 0), a->at[i], (size_t)(i + 1) * sizeof(double));
    }
    factor_packed(factors, 6);
    square6 inverse = {0};
    for (int i = 0; i < 6; i++) {
        inverse.at[i][i] = 1;
        solve_packed(factors, inverse.at[i], 6);
    }
    return inverse;
}

void raygem_apply6(const square6 *a, const double *x, double *product) {
    for (int i = 0; i < 6; i++) {
        product[i] = dot6(a->at[i], x);
    }
}

double raygem_form6(const square6 *a, const double *x) {
    double product[6];
    raygem_apply6(a, x, product);
    return dot6(x, product);
}

void raygem_add_scaled6(square6 *a, double k, const square6 *b) {
    for (int i = 0; i < 36; i++) {
        a->at[i / 6][i % 6] += k * b->at[i / 6][i % 6];
    }
}

void raygem_add_outer6(square6 *a, const double *x) {
    for (int i = 0; i < 6; i++) {
        for (int j = 0; j < 6; j++) {
            a->at[i][j] += x[i] * x[j];
        }
    }
}

static square6 with_unit_trace(square6 a) {
    double sum = DBL_MIN;
    for (int i = 0; i < 6; i++) {
        sum += a.at[i][i];
    }
    const double per_sum = 1 / sum;
    for (int i = 0; i < 36; i++) {
        a.at[i / 6][i % 6] *= per_sum;
    }
    return a;
}

/* The columns of a high power all point along it. */
double raygem_dominant6(const square6 *a, double *vector) {
    square6 power = with_unit_trace(*a);
    for (int i = 0; i < 4; i++) {
        power = raygem_times6(&power, &power);
    }
    int column = 0;
    for (int j = 1; j < 6; j++) {
        column = power.at[j][j] > power.at[column][column] ? j : column;
    }
    for (int i = 0; i < 6; i++) {
        vector[i] = power.at[i][column];
    }
    const double per_length = 1 / sqrt(dot6(vector, vector) + DBL_MIN);
    for (int i = 0; i < 6; i++) {
        vector[i] *= per_length;
    }
    return raygem_form6(a, vector);
}
