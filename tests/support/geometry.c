#include "geometry.h"

#include <math.h>
#include <string.h>

static double difference(const double *a, const double *b, size_t i) {
    return b ? a[i] - b[i] : a[i];
}

double distance_between(const double *a, const double *b, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        const double size = fabs(difference(a, b, i));
        largest = size > largest || isnan(size) ? size : largest;
    }
    double sum = 0;
    for (size_t i = 0; i < count && largest > 0; i++) {
        const double share = difference(a, b, i) / largest;
        sum += share * share;
    }
    return largest * sqrt(sum);
}

double norm_of(const double *a, size_t count) { return distance_between(a, NULL, count); }

void multiply_square(size_t order, const double *a, const double *b, double *product) {
    for (size_t row = 0; row < order; row++) {
        for (size_t column = 0; column < order; column++) {
            double sum = 0;
            for (size_t k = 0; k < order; k++) {
                sum += a[row * order + k] * b[k * order + column];
            }
            product[row * order + column] = sum;
        }
    }
}

void transpose_square(size_t order, const double *a, double *transposed) {
    for (size_t i = 0; i < order * order; i++) {
        transposed[i] = a[i % order * order + i / order];
    }
}

void cross_matrix(const double v[3], double matrix[9]) {
    const double entries[9] = {0, -v[2], v[1], v[2], 0, -v[0], -v[1], v[0], 0};
    memcpy(matrix, entries, sizeof entries);
}

void rotation_from_quaternion(const double wxyz[4], double rotation[9]) {
    const double length = norm_of(wxyz, 4);
    const double axis[3] = {wxyz[1] / length, wxyz[2] / length, wxyz[3] / length};
    double once[9];
    double twice[9];
    cross_matrix(axis, once);
    multiply_square(3, once, once, twice);
    for (int i = 0; i < 9; i++) {
        rotation[i] = (i % 4 == 0) + 2 * (wxyz[0] / length * once[i] + twice[i]);
    }
}

static int entry_of_block(int number, int i) {
    return (number / 2 * 3 + i / 3) * 6 + number % 2 * 3 + i % 3;
}

void get_block(const double matrix[36], int number, double block[9]) {
    for (int i = 0; i < 9; i++) {
        block[i] = matrix[entry_of_block(number, i)];
    }
}

void set_block(double matrix[36], int number, const double block[9]) {
    for (int i = 0; i < 9; i++) {
        matrix[entry_of_block(number, i)] = block[i];
    }
}

void compose_essential(const double rotation[9], const double translation[3], double matrix[36]) {
    double skew[9];
    double central[9];
    cross_matrix(translation, skew);
    multiply_square(3, skew, rotation, central);
    memset(matrix, 0, 36 * sizeof *matrix);
    set_block(matrix, 0, central);
    set_block(matrix, 1, rotation);
    set_block(matrix, 2, rotation);
}

void fit_translation(const double matrix[36], const double rotation[9], double translation[3]) {
    double central[9];
    double inverse[9];
    double skew[9];
    get_block(matrix, 0, central);
    transpose_square(3, rotation, inverse);
    multiply_square(3, central, inverse, skew);
    translation[0] = (skew[7] - skew[5]) / 2;
    translation[1] = (skew[2] - skew[6]) / 2;
    translation[2] = (skew[3] - skew[1]) / 2;
}

double structure_error(const double matrix[36]) {
    const double unit[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    double r[9];
    double inverse[9];
    double gram[9];
    get_block(matrix, 1, r);
    transpose_square(3, r, inverse);
    multiply_square(3, r, inverse, gram);
    const double volume = r[0] * (r[4] * r[8] - r[5] * r[7]) - r[1] * (r[3] * r[8] - r[5] * r[6]) +
                          r[2] * (r[3] * r[7] - r[4] * r[6]);
    double translation[3];
    double rebuilt[36];
    fit_translation(matrix, r, translation);
    compose_essential(r, translation, rebuilt);
    return distance_between(gram, unit, 9) + fabs(volume - 1) +
           distance_between(matrix, rebuilt, 36) / (1 + norm_of(matrix, 36));
}
