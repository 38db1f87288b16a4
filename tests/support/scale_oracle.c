#include "scale_oracle.h"

#include <math.h>
#include <string.h>

#include "geometry.h"

enum { STARTS = 40, SURVEY_STEPS = 30, FINAL_STEPS = 100 };

/* At the best t and scale, the squared distance is a constant plus x² / 2 - y - z² / 6, where x, y
 * and z are the inner products of R with M, cof M and P: three quadratic forms in a quaternion. */
typedef struct landscape {
    const double *matrix;
    double p[9];
    double forms[3][4][4];
    double size;
} landscape;

static double dot_of(const double *a, const double *b, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

/* By polarisation, from the values at the unit quaternions and halfway between them. */
static void fill_form(const double block[9], double form[4][4]) {
    for (int i = 0; i < 4; i++) {
        for (int j = i; j >= 0; j--) {
            double q[4] = {0};
            double rotation[9];
            q[i] = q[j] = 1;
            rotation_from_quaternion(q, rotation);
            const double value = dot_of(block, rotation, 9);
            form[i][j] = form[j][i] = i == j ? value : value - (form[i][i] + form[j][j]) / 2;
        }
    }
}

static landscape landscape_of(const double matrix[36]) {
    landscape l = {.matrix = matrix};
    double m[9];
    double cofactors[9];
    get_block(matrix, 0, m);
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            const double *below = m + (i + 1) % 3 * 3;
            const double *above = m + (i + 2) % 3 * 3;
            cofactors[3 * i + j] =
                below[(j + 1) % 3] * above[(j + 2) % 3] - below[(j + 2) % 3] * above[(j + 1) % 3];
            l.p[3 * i + j] = matrix[6 * i + j + 3] + matrix[6 * i + j + 18];
        }
    }
    fill_form(m, l.forms[0]);
    fill_form(cofactors, l.forms[1]);
    fill_form(l.p, l.forms[2]);
    l.size = dot_of(m, m, 9) + dot_of(l.p, l.p, 9);
    return l;
}

/* Quick, but it loses a small P beside a large M. */
static double height_at(const landscape *l, const double q[4]) {
    double values[3] = {0};
    for (int k = 0; k < 3; k++) {
        for (int i = 0; i < 4; i++) {
            values[k] += q[i] * dot_of(l->forms[k][i], q, 4);
        }
    }
    return values[0] * values[0] / 2 - values[1] - values[2] * values[2] / 6;
}

/* From the definition, on all 36 entries. */
static double distance_at(const landscape *l, const double q[4]) {
    double rotation[9];
    double scaled_t[3];
    double fitted[36];
    rotation_from_quaternion(q, rotation);
    fit_translation(l->matrix, rotation, scaled_t);
    compose_essential(rotation, scaled_t, fitted);
    const double scale = dot_of(l->p, rotation, 9) / 6;
    for (int k = 0; k < 36; k++) {
        fitted[k] = l->matrix[k] - fitted[k] * (k < 18 && k % 6 < 3 ? 1 : scale);
    }
    return sqrt(dot_of(fitted, fitted, 36));
}

/* The Hessian of the height along three tangents, with the gradient as a fourth column. */
static void differentiate(const landscape *l, const double basis[4][4], double system[3][4]) {
    static const double squared[3] = {1, 0, -1.0 / 3};
    memset(system, 0, 3 * sizeof *system);
    for (int k = 0; k < 3; k++) {
        double images[4][4];
        for (int i = 0; i < 16; i++) {
            images[i / 4][i % 4] = dot_of(l->forms[k][i % 4], basis[i / 4], 4);
        }
        const double value = dot_of(basis[3], images[3], 4);
        const double weight = k == 1 ? -1 : squared[k] * value;
        double slopes[3];
        for (int i = 0; i < 3; i++) {
            slopes[i] = 2 * dot_of(basis[i], images[3], 4);
            system[i][3] += weight * slopes[i];
            for (int j = 0; j <= i; j++) {
                const double bend = 2 * (dot_of(basis[i], images[j], 4) - (i == j ? value : 0));
                system[i][j] += weight * bend + squared[k] * slopes[i] * slopes[j];
                system[j][i] = system[i][j];
            }
        }
    }
}

/* Returns the length of the step, or NaN if the damped Hessian is not definite. */
static double step_from(const landscape *l, const double q[4], double damping, double next[4]) {
    const double basis[4][4] = {{-q[1], q[0], q[3], -q[2]},
                                {-q[2], -q[3], q[0], q[1]},
                                {-q[3], q[2], -q[1], q[0]},
                                {q[0], q[1], q[2], q[3]}};
    double system[3][4];
    differentiate(l, basis, system);
    for (int pivot = 0; pivot < 3; pivot++) {
        system[pivot][pivot] += damping;
        if (!(system[pivot][pivot] > 0)) {
            return NAN;
        }
        for (int row = 0; row < 3; row++) {
            const double factor = row == pivot ? 0 : system[row][pivot] / system[pivot][pivot];
            for (int column = pivot; column < 4; column++) {
                system[row][column] -= factor * system[pivot][column];
            }
        }
    }
    const double x[3] = {system[0][3] / system[0][0], system[1][3] / system[1][1],
                         system[2][3] / system[2][2]};
    for (int i = 0; i < 4; i++) {
        next[i] = q[i] - x[0] * basis[0][i] - x[1] * basis[1][i] - x[2] * basis[2][i];
    }
    const double length = sqrt(dot_of(next, next, 4));
    for (int i = 0; i < 4; i++) {
        next[i] /= length;
    }
    return sqrt(dot_of(x, x, 3));
}

typedef double measure(const landscape *l, const double q[4]);

static void go_down(const landscape *l, measure *how_high, int steps, double damping, double q[4]) {
    double lowest = how_high(l, q);
    for (int step = 0; step < steps; step++) {
        double next[4] = {0};
        const double length = step_from(l, q, damping * l->size, next);
        const double reached = length < 1 ? how_high(l, next) : INFINITY;
        /* Steps this short can be too fine for the measure. */
        if (reached < lowest || length < 1e-7) {
            memcpy(q, next, sizeof next);
            lowest = reached;
            damping /= 8;
        } else {
            damping *= 4;
        }
        if (length < 1e-9) {
            return;
        }
    }
}

double scale_oracle_distance(const double matrix[36]) {
    const landscape l = landscape_of(matrix);
    double best[4] = {1, 0, 0, 0};
    double least = distance_at(&l, best);
    /* The quaternions of -1, 0 and 1, moved off the saddles that symmetric matrices put there. */
    for (int code = 0; code < STARTS; code++) {
        const int digits[4] = {code % 3, code / 3 % 3, code / 9 % 3, code / 27};
        double q[4] = {digits[0] - 0.93, digits[1] - 1.11, digits[2] - 0.97, digits[3] - 1.05};
        const double length = sqrt(dot_of(q, q, 4));
        for (int i = 0; i < 4; i++) {
            q[i] /= length;
        }
        go_down(&l, height_at, SURVEY_STEPS, 2, q);
        const double distance = distance_at(&l, q);
        if (distance < least) {
            least = distance;
            memcpy(best, q, sizeof q);
        }
    }
    go_down(&l, distance_at, FINAL_STEPS, 1e-6, best);
    return fmin(least, distance_at(&l, best));
}
