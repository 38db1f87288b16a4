#include "constrained.h"

#include "../pose.h"

enum { LINEAR = -1, MOST_TERMS = 3 * 6 + 6 * 6 + 3 * 9 };

/* One term of a constraint: factor * x[first] * x[second], or factor * x[first]. */
typedef struct term {
    int constraint;
    double factor;
    int first, second;
} term;

typedef struct constraint_table {
    int term_count;
    term terms[MOST_TERMS];
    double constants[CONSTRAINTS];
} constraint_table;

static void add_term(constraint_table *table, term t) { table->terms[table->term_count++] = t; }

/* The upper triangles of X12' X12 = I and of X11 X12' + X12 X11' = 0. */
static void add_quadratic_constraints(constraint_table *table) {
    int orthogonal = 0;
    for (int i = 0; i < 3; i++) {
        for (int j = i; j < 3; j++, orthogonal++) {
            const int skew = orthogonal + 6;
            table->constants[orthogonal] = i == j ? -1 : 0;
            for (int k = 0; k < 3; k++) {
                add_term(table, (term){orthogonal, 1, BLOCK_12 + 6 * k + i, BLOCK_12 + 6 * k + j});
                add_term(table, (term){skew, 1, BLOCK_11 + 6 * i + k, BLOCK_12 + 6 * j + k});
                add_term(table, (term){skew, 1, BLOCK_12 + 6 * i + k, BLOCK_11 + 6 * j + k});
            }
        }
    }
}

/* X21 - X12 = 0 and X22 = 0. */
static void add_linear_constraints(constraint_table *table) {
    for (int entry = 0; entry < 9; entry++) {
        const int place = 6 * (entry / 3) + entry % 3;
        const int same = QUADRATIC_CONSTRAINTS + entry;
        add_term(table, (term){same, 1, BLOCK_21 + place, LINEAR});
        add_term(table, (term){same, -1, BLOCK_12 + place, LINEAR});
        add_term(table, (term){same + 9, 1, BLOCK_22 + place, LINEAR});
    }
}

static const constraint_table *constraints(void) {
    static constraint_table table;
    if (table.term_count == 0) {
        add_quadratic_constraints(&table);
        add_linear_constraints(&table);
    }
    return &table;
}

static void add_entry(sparse_matrix *matrix, int row, int column, double value) {
    matrix->rows[matrix->count] = row;
    matrix->columns[matrix->count] = column;
    matrix->values[matrix->count++] = value;
}

static double weighted_offset(const problem *task, const double *x, int row) {
    if (task->weights == NULL) {
        return x[row] - task->target[row];
    }
    double sum = 0;
    for (int i = 0; i < UNKNOWNS; i++) {
        sum += task->weights[UNKNOWNS * row + i] * (x[i] - task->target[i]);
    }
    return sum;
}

double evaluate_objective(const problem *task, const double *x, double *gradient) {
    double sum = 0;
    for (int i = 0; i < UNKNOWNS; i++) {
        const double slope = weighted_offset(task, x, i);
        sum += slope * (x[i] - task->target[i]);
        if (gradient != NULL) {
            gradient[i] = slope;
        }
    }
    return sum / 2;
}

void evaluate_constraints(const double *x, double values[CONSTRAINTS]) {
    const constraint_table *table = constraints();
    memcpy(values, table->constants, sizeof table->constants);
    for (const term *t = table->terms; t < table->terms + table->term_count; t++) {
        values[t->constraint] += t->factor * x[t->first] * (t->second == LINEAR ? 1 : x[t->second]);
    }
}

void sparse_jacobian(const double *x, sparse_matrix *jacobian) {
    const constraint_table *table = constraints();
    jacobian->count = 0;
    for (const term *t = table->terms; t < table->terms + table->term_count; t++) {
        if (t->second == LINEAR) {
            add_entry(jacobian, t->constraint, t->first, t->factor);
        } else {
            add_entry(jacobian, t->constraint, t->first, t->factor * x[t->second]);
            add_entry(jacobian, t->constraint, t->second, t->factor * x[t->first]);
        }
    }
}

void dense_jacobian(const double *x, double jacobian[CONSTRAINTS * UNKNOWNS]) {
    sparse_matrix sparse;
    sparse_jacobian(x, &sparse);
    memset(jacobian, 0, sizeof *jacobian * CONSTRAINTS * UNKNOWNS);
    for (int i = 0; i < sparse.count; i++) {
        jacobian[UNKNOWNS * sparse.rows[i] + sparse.columns[i]] += sparse.values[i];
    }
}

static void add_objective_hessian(const double *weights, double factor, sparse_matrix *hessian) {
    for (int row = 0; row < UNKNOWNS; row++) {
        if (weights == NULL) {
            add_entry(hessian, row, row, factor);
            continue;
        }
        for (int column = 0; column <= row; column++) {
            add_entry(hessian, row, column, factor * weights[UNKNOWNS * row + column]);
        }
    }
}

void lagrangian_hessian(const double *weights, double objective_factor, const double *multipliers,
                        sparse_matrix *hessian) {
    const constraint_table *table = constraints();
    hessian->count = 0;
    add_objective_hessian(weights, objective_factor, hessian);
    for (const term *t = table->terms; t < table->terms + table->term_count; t++) {
        if (t->second != LINEAR) {
            const int row = t->first > t->second ? t->first : t->second;
            const int column = t->first + t->second - row;
            const double curvature = row == column ? 2 * t->factor : t->factor;
            add_entry(hessian, row, column, multipliers[t->constraint] * curvature);
        }
    }
}

double largest_violation(const double *x) {
    double values[CONSTRAINTS];
    evaluate_constraints(x, values);
    double largest = 0;
    for (int i = 0; i < CONSTRAINTS; i++) {
        largest = isnan(values[i]) ? INFINITY : fmax(largest, fabs(values[i]));
    }
    return largest;
}
