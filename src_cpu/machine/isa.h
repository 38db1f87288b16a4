/* One build of the lane code for each instruction set, and the choice among them. */
#ifndef RAYGEM_SRC_MACHINE_ISA_H
#define RAYGEM_SRC_MACHINE_ISA_H

#include <raygem/core.h>

/* Applies X to each name, widest first. Tables indexed by raygem_isa_index() are made with it. */
#ifdef RAYGEM_ONLY_ISA
#define RAYGEM_APPLY(X, isa) X(isa)
#define RAYGEM_EACH_ISA(X) RAYGEM_APPLY(X, RAYGEM_ONLY_ISA)
#elif defined(__x86_64__)
#define RAYGEM_EACH_ISA(X) X(avx512) X(avx2) X(baseline)
#else
#define RAYGEM_EACH_ISA(X) X(baseline)
#endif

/* In a source built by raygem_add_isa_sources(): raygem_NAME_avx2_f64 and the like. */
#define RAYGEM_ISA_SYMBOL(name) RAYGEM_EXPAND_SYMBOL(name, RAYGEM_ISA, RAYGEM_LANE_BITS)
#define RAYGEM_EXPAND_SYMBOL(name, isa, bits) RAYGEM_PASTE_SYMBOL(name, isa, bits)
#define RAYGEM_PASTE_SYMBOL(name, isa, bits) raygem_##name##_##isa##_f##bits

/* Ask once a call. It fails if the environment names a set that this machine does not run. */
raygem_error raygem_isa_index(size_t *index);

#endif
