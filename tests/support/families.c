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

static void draw_tied(random_source *source, double m_size, double p_size, double matrix[36]) {
    double left[9];
    double right[9];
    random_rotation(source, left);
    random_rotation(source, right);
    memset(matrix, 0, 36 * sizeof *matrix);
    for (int number = 0; number < 3; number++) {
        double diagonal[9] = {0};
        for (int i = 0; i < 9; i += 4) {
            diagonal[i] = ((double)random_index(source, 5) - 2) * (number == 0 ? m_size : p_size);
        }
        double half[9];
        double block[9];
        multiply_square(3, left, diagonal, half);
        multiply_square(3, half, right, block);
        set_block(matrix, number, block);
    }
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
