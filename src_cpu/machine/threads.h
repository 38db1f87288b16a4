#ifndef RAYGEM_SRC_MACHINE_THREADS_H
#define RAYGEM_SRC_MACHINE_THREADS_H

#include <stddef.h>

/* The size of the team for `tasks` pieces of work, given an option's `threads`. When it is 1, stay
 * out of OpenMP altogether: even a team of one allocates. */
int raygem_team_size(int threads, size_t tasks);

#endif
