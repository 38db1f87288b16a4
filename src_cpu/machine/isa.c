#include "isa.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "backend/error.h"

#define NAME(isa) #isa,
static const char *const names[] = {RAYGEM_EACH_ISA(NAME)};
enum { ISA_COUNT = sizeof names / sizeof *names, UNDECIDED = ISA_COUNT };

static atomic_size_t chosen = UNDECIDED;

static size_t widest(void) {
#if defined(__x86_64__) && !defined(RAYGEM_ONLY_ISA)
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) {
        return 2;
    }
    if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512dq") ||
        !__builtin_cpu_supports("avx512vl") || !__builtin_cpu_supports("avx512bw")) {
        return 1;
    }
#endif
    return 0;
}

static raygem_error find(const char *name, const char *origin, size_t *index) {
    for (size_t i = widest(); i < ISA_COUNT; i++) {
        if (strcmp(name, names[i]) == 0) {
            *index = i;
            return RAYGEM_OK;
        }
    }
    return raygem_fail(RAYGEM_ERROR_UNAVAILABLE,
                       "%s is \"%.40s\", which this machine does not run: its widest is %s", origin,
                       name, names[widest()]);
}

raygem_error raygem_isa_index(size_t *index) {
    *index = atomic_load_explicit(&chosen, memory_order_relaxed);
    if (*index != UNDECIDED) {
        return RAYGEM_OK;
    }
    const char *name = getenv("RAYGEM_ISA");
    const raygem_error error = find(name && *name ? name : names[widest()], "RAYGEM_ISA", index);
    if (error == RAYGEM_OK) {
        size_t undecided = UNDECIDED;
        atomic_compare_exchange_strong(&chosen, &undecided, *index);
    }
    return error;
}

raygem_error raygem_set_isa(const char *name) {
    size_t index = UNDECIDED;
    const raygem_error error = name ? find(name, "the instruction set", &index) : RAYGEM_OK;
    if (error == RAYGEM_OK) {
        atomic_store(&chosen, index);
    }
    return error;
}

const char *raygem_isa(void) {
    size_t index;
    return raygem_isa_index(&index) == RAYGEM_OK && index < ISA_COUNT ? names[index] : "none";
}

const char *raygem_available_isa(size_t index) {
    return index < ISA_COUNT - widest() ? names[widest() + index] : NULL;
}
