/* The paper's two unconstrained forms, as least squares in exponential coordinates. */
#ifndef BENCH_PAPER_LIE_FORMS_H
#define BENCH_PAPER_LIE_FORMS_H

enum { MOST_PARAMETERS = 6, MOST_RESIDUALS = 18 };

/* The squared residuals add up to |A - E|², less a constant. */
typedef struct lie_form {
    int parameter_count, residual_count;
    void (*from_matrix)(const double essential[36], double *parameters);
    void (*to_matrix)(const double a[36], const double *parameters, double essential[36]);
    void (*residuals)(const double a[36], const double *parameters, double *residuals);
    /* Column after column. */
    void (*jacobian)(const double a[36], const double *parameters, double *jacobian);
} lie_form;

/* R = exp(w), with t eliminated. */
extern const lie_form so3_form;

/* (R, t) = exp(w, v). The paper subtracts A from that 4x4 matrix; E is built from it here. */
extern const lie_form se3_form;

#endif
