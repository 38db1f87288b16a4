/* Matrices over the six freedoms (w, v) of a pose. */
#ifndef RAYGEM_SRC_POSE_FINISH_SQUARE6_H
#define RAYGEM_SRC_POSE_FINISH_SQUARE6_H

typedef struct square6 {
    double at[6][6];
} square6;

/* From a lower triangle, by rows. */
square6 raygem_unpack6(const double *lower);

square6 raygem_times6(const square6 *a, const square6 *b);

/* a b a', for a symmetric b with no negative eigenvalue. */
square6 raygem_sandwich6(const square6 *a, const square6 *b);

/* Of a symmetric positive definite matrix. */
square6 raygem_inverse6(const square6 *a);

void raygem_apply6(const square6 *a, const double *x, double *product);

/* x' a x */
double raygem_form6(const square6 *a, const double *x);

/* a += k b */
void raygem_add_scaled6(square6 *a, double k, const square6 *b);

/* a += x x' */
void raygem_add_outer6(square6 *a, const double *x);

/* The largest eigenvalue of a matrix that has no negative one, and its unit eigenvector. */
double raygem_dominant6(const square6 *a, double *vector);

#endif
