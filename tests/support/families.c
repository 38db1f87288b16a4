#include "families.h"

#include <math.h>
#include <string.h>

#include "geometry.h"

static double log_uniform(random_source *source, double low, double high) {
    return exp(random_between(source, log(low), log(high)));
}

static void add_noise(random_source *source, double noise, double matrix[36]) {
    for (int i = 0; i < 36; i++) {
        matrix[i] += noise * random_normal(source);
    }
}

static void draw_pose(random_source *source, double deviation, double noise, double matrix[36]) {
    double rotation[9];
    double translation[3];
    random_rotation(source, rotation);
    random_normals(source, deviation, 3, translation);
    compose_essential(rotation, translation, matrix);
    add_noise(source, noise, matrix);
}

void draw_noisy(random_source *source, double noise, double matrix[36]) {
    draw_pose(source, 1, noise, matrix);
}

/* Sets the first three blocks to diagonal matrices, between the same two random rotations. */
static void set_turned_diagonals(random_source *source, double diagonals[3][3], double matrix[36]) {
    double left[9];
    double right[9];
    random_rotation(source, left);
    random_rotation(source, right);
    memset(matrix, 0, 36 * sizeof *matrix);
    for (int number = 0; number < 3; number++) {
        const double *d = diagonals[number];
        const double diagonal[9] = {d[0], 0, 0, 0, d[1], 0, 0, 0, d[2]};
        double half[9];
        double block[9];
        multiply_square(3, left, diagonal, half);
        multiply_square(3, half, right, block);
        set_block(matrix, number, block);
    }
}

static void draw_tied(random_source *source, double m_size, double p_size, double matrix[36]) {
    double diagonals[3][3];
    for (int i = 0; i < 9; i++) {
        diagonals[i / 3][i % 3] = ((double)random_index(source, 5) - 2) * (i < 3 ? m_size : p_size);
    }
    set_turned_diagonals(source, diagonals, matrix);
}

static void draw_unbalanced(random_source *source, double largest, double matrix[36]) {
    const double m_size = log_uniform(source, 1e-6, largest / 4);
    draw_tied(source, m_size, log_uniform(source, 1e-6, largest / 4), matrix);
    double block[9];
    random_normals(source, log_uniform(source, 1e-9, largest / 4), 9, block);
    set_block(matrix, (int)random_index(source, 4), block);
}

static void draw_unclamped(random_source *source, family kind, double largest, double matrix[36]) {
    if (kind == FAMILY_EXACT) {
        draw_noisy(source, 0, matrix);
    } else if (kind == FAMILY_NOISY || kind == FAMILY_NEGATED) {
        draw_noisy(source, log_uniform(source, 1e-12, 10), matrix);
    } else if (kind == FAMILY_VERY_NOISY) {
        draw_noisy(source, log_uniform(source, 1, 20), matrix);
    } else if (kind == FAMILY_LONG_TRANSLATION) {
        const double deviation = log_uniform(source, 10, largest / 4);
        draw_pose(source, deviation, log_uniform(source, 1e-9, 1), matrix);
    } else if (kind == FAMILY_SPARSE_INTEGERS) {
        const double density = random_between(source, 0, 1);
        for (int i = 0; i < 36; i++) {
            const double entry = (double)random_index(source, 3) - 1;
            matrix[i] = random_between(source, 0, 1) < density ? entry : 0;
        }
    } else if (kind == FAMILY_UNBALANCED) {
        draw_unbalanced(source, largest, matrix);
    } else {
        draw_tied(source, 1, 0.5, matrix);
        add_noise(source, kind == FAMILY_TIED ? 0 : log_uniform(source, 1e-15, 1e-2), matrix);
    }
}

void draw_from_family(random_source *source, family kind, double largest, double matrix[36]) {
    draw_unclamped(source, kind, largest, matrix);
    for (int i = 0; i < 36; i++) {
        matrix[i] = fmax(-largest, fmin(largest, kind == FAMILY_NEGATED ? -matrix[i] : matrix[i]));
    }
}

static void draw_diagonal_integers(random_source *source, double matrix[36]) {
    const double lowest = random_index(source, 2) == 0 ? 0 : -3;
    memset(matrix, 0, 36 * sizeof *matrix);
    for (size_t i = 0; i < 3; i++) {
        matrix[7 * i] = lowest + (double)random_index(source, (size_t)(4 - lowest));
        matrix[7 * i + 3] = lowest + (double)random_index(source, (size_t)(4 - lowest));
        matrix[7 * i + 18] = matrix[7 * i + 3];
    }
}

/* Along turns about the third axis, the gain from P then cancels the loss from M. */
static void draw_flat_scale(random_source *source, double matrix[36]) {
    const double uneven = (double)random_index(source, 3) * random_between(source, 0, 0.5);
    const double p = sqrt(3) / 2;
    const double third = (double)random_index(source, 2) * random_between(source, -1, 1);
    double diagonals[3][3] = {
        {1 + uneven, 1 - uneven, third}, {p, p, p * third}, {p, p, p * third}};
    set_turned_diagonals(source, diagonals, matrix);
    add_noise(source, (double)random_index(source, 2) * log_uniform(source, 1e-15, 1e-2), matrix);
}

void draw_for_unknown_scale(random_source *source, int kind, double largest, double matrix[36]) {
    if (kind == FAMILY_DIAGONAL_INTEGERS) {
        draw_diagonal_integers(source, matrix);
    } else if (kind == FAMILY_FLAT_SCALE) {
        draw_flat_scale(source, matrix);
    } else if (kind == FAMILY_FAR_AND_NOISY) {
        draw_pose(source, largest / 10, 0.01, matrix);
    } else {
        draw_from_family(source, (family)kind, largest, matrix);
    }
}
