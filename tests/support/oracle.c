#include "oracle.h"

#include <math.h>
#include <string.h>

#include "geometry.h"

enum { UNKNOWNS = 6, SURVEY_STEPS = 10, FINAL_STEPS = 150 };

typedef struct fit {
    double rotation[9], translation[3], essential[36];
    double distance;
} fit;

static fit fit_rotation(const double *matrix, const double *rotation) {
    fit f;
    memcpy(f.rotation, rotation, sizeof f.rotation);
    fit_translation(matrix, rotation, f.translation);
    compose_essential(rotation, f.translation, f.essential);
    f.distance = distance_between(matrix, f.essential, 36);
    return f;
}

/* E is linear in R and in t, so its derivatives are such matrices too. */
static void differentiate(const fit *f, double derivatives[UNKNOWNS][36]) {
    for (int i = 0; i < 3; i++) {
        const double axis[3] = {i == 0, i == 1, i == 2};
        double skew[9];
        double turned[9];
        cross_matrix(axis, skew);
        multiply_square(3, skew, f->rotation, turned);
        compose_essential(turned, f->translation, derivatives[i]);
        memset(derivatives[3 + i], 0, sizeof derivatives[0]);
        set_block(derivatives[3 + i], 0, turned);
    }
}

/* Gauss-Jordan on a definite system. The last column becomes the solution. */
static void eliminate(double system[UNKNOWNS][UNKNOWNS + 1]) {
    for (int pivot = 0; pivot < UNKNOWNS; pivot++) {
        for (int column = UNKNOWNS; column >= pivot; column--) {
            system[pivot][column] /= system[pivot][pivot];
            for (int row = 0; row < UNKNOWNS; row++) {
                if (row != pivot) {
                    system[row][column] -= system[row][pivot] * system[pivot][column];
                }
            }
        }
    }
}

static fit damped_step(const double *matrix, const fit *f, double damping) {
    double derivatives[UNKNOWNS][36];
    double system[UNKNOWNS][UNKNOWNS + 1] = {{0}};
    differentiate(f, derivatives);
    for (int row = 0; row < UNKNOWNS; row++) {
        for (int k = 0; k < 33; k++) {
            for (int column = 0; column < UNKNOWNS; column++) {
                system[row][column] += derivatives[row][k] * derivatives[column][k];
            }
            system[row][UNKNOWNS] += derivatives[row][k] * (matrix[k] - f->essential[k]);
        }
        system[row][row] += row < 3 ? damping : 0;
    }
    eliminate(system);
    const double quaternion[4] = {2, system[0][UNKNOWNS], system[1][UNKNOWNS], system[2][UNKNOWNS]};
    double turn[9];
    double rotation[9];
    rotation_from_quaternion(quaternion, turn);
    multiply_square(3, turn, f->rotation, rotation);
    return fit_rotation(matrix, rotation);
}

static fit improve(const double *matrix, fit best, int steps) {
    const double size = 1 + norm_of(matrix, 36);
    double damping = size;
    for (int step = 0; step < steps && damping < 1e6 * size * size; step++) {
        const fit trial = damped_step(matrix, &best, damping);
        if (trial.distance < best.distance) {
            best = trial;
            damping /= 3;
        } else {
            damping *= 4;
        }
    }
    return best;
}

double oracle_distance(const double matrix[36]) {
    fit best = {.distance = INFINITY};
    /* The 40 quaternions of -1, 0 and 1, up to sign. */
    for (int code = 0; code < 40; code++) {
        const int digits[4] = {code % 3, code / 3 % 3, code / 9 % 3, code / 27};
        const double quaternion[4] = {digits[0] - 1, digits[1] - 1, digits[2] - 1, digits[3] - 1};
        double rotation[9];
        rotation_from_quaternion(quaternion, rotation);
        const fit found = improve(matrix, fit_rotation(matrix, rotation), SURVEY_STEPS);
        best = found.distance < best.distance ? found : best;
    }
    return improve(matrix, best, FINAL_STEPS).distance;
}

/* R (3 I - R' R) / 2 squares the error in R's orthogonality. */
static void straighten(double rotation[9]) {
    double inverse[9];
    double factor[9];
    double straighter[9];
    transpose_square(3, rotation, inverse);
    multiply_square(3, inverse, rotation, factor);
    for (int i = 0; i < 9; i++) {
        factor[i] = (3 * (i % 4 == 0) - factor[i]) / 2;
    }
    multiply_square(3, rotation, factor, straighter);
    memcpy(rotation, straighter, sizeof straighter);
}

double oracle_distance_from(const double matrix[36], const double rotation[9]) {
    double start[9];
    memcpy(start, rotation, sizeof start);
    straighten(start);
    straighten(start);
    return improve(matrix, fit_rotation(matrix, start), 2 * SURVEY_STEPS).distance;
}
