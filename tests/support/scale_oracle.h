/* A reference for the unknown scale that knows nothing of duals, certificates or chords: damped
 * Newton steps on the sphere of quaternions, from starts all over it. */
#ifndef RAYGEM_TESTS_SUPPORT_SCALE_ORACLE_H
#define RAYGEM_TESTS_SUPPORT_SCALE_ORACLE_H

/* The least |A - scale E| found, which some scale and some pose attain. */
double scale_oracle_distance(const double matrix[36]);

#endif
