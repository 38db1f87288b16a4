/* Included first in the mutant module's sources. */
#ifndef RAYGEM_EMULATOR_MUTATION_H
#define RAYGEM_EMULATOR_MUTATION_H

#include <stdlib.h>
#include <string.h>

static inline int is_mutation(const char *name) {
    const char *chosen = getenv("RAYGEM_MUTATION");
    return chosen != NULL && strcmp(chosen, name) == 0 ? 1 : 0;
}

#endif
