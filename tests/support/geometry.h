/* Row-major matrices, written out plainly. No output may overlap an input. */
#ifndef RAYGEM_TESTS_SUPPORT_GEOMETRY_H
#define RAYGEM_TESTS_SUPPORT_GEOMETRY_H

#include <stddef.h>

/* Frobenius norms, which neither overflow nor underflow. */
double norm_of(const double *a, size_t count);
double distance_between(const double *a, const double *b, size_t count);

void multiply_square(size_t order, const double *a, const double *b, double *product);
void transpose_square(size_t order, const double *a, double *transposed);
void cross_matrix(const double v[3], double matrix[9]);
void rotation_from_quaternion(const double wxyz[4], double rotation[9]);

/* Blocks are numbered 0 to 3 in reading order. */
void get_block(const double matrix[36], int number, double block[9]);
void set_block(double matrix[36], int number, const double block[9]);

void compose_essential(const double rotation[9], const double translation[3], double matrix[36]);

/* The t that brings t^R nearest to the top left block. */
void fit_translation(const double matrix[36], const double rotation[9], double translation[3]);

/* How far from a generalized essential matrix, relative to its size. */
double structure_error(const double matrix[36]);

#endif
