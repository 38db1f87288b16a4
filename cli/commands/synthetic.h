/* Seeded, made-up input. */
#ifndef CLI_SYNTHETIC_H
#define CLI_SYNTHETIC_H

#include <raygem/raygem.h>

/* Matrices `first` and onward of the seed's endless batch: a uniform rotation, a unit-normal
 * translation, and normal noise on every entry. `noise_norms`, unless NULL, receives how far each
 * is from its true matrix. */
void make_matrices(uint64_t seed, double noise, uint64_t first, size_t count, size_t real_size,
                   void *matrices, double *noise_norms);

/* Rows of a four-camera rig, exact but for every fourth, which is wrong. Returns the true pose. */
raygem_pose make_pose_problem(uint64_t seed, raygem_pose_kind kind, size_t count, double *rows);

#endif
