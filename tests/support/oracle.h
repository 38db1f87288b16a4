/* A slow reference that knows nothing of the dual: Levenberg-Marquardt on |A - E(R, t)| from
 * starts all over SO(3). */
#ifndef RAYGEM_TESTS_SUPPORT_ORACLE_H
#define RAYGEM_TESTS_SUPPORT_ORACLE_H

/* The least distance found, which some generalized essential matrix attains. */
double oracle_distance(const double matrix[36]);

/* The same from one start, which need be a rotation only to float's precision. */
double oracle_distance_from(const double matrix[36], const double rotation[9]);

#endif
