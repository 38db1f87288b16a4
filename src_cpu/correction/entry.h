/* What each instruction set's build of the correction offers, in each precision. */
#ifndef RAYGEM_SRC_CORRECTION_ENTRY_H
#define RAYGEM_SRC_CORRECTION_ENTRY_H

#include "backend/correct_job.h"
#include "machine/isa.h"

/* Corrects matrices `begin` up to `end` of a job, on the calling thread. */
typedef void raygem_correct_range(const raygem_correct_job *job, size_t begin, size_t end);

typedef void raygem_central_batch(const void *matrices, size_t count, void *essentials);

#define RAYGEM_DECLARE_CORRECTION(isa)                                                             \
    raygem_correct_range raygem_correct_range_##isa##_f32, raygem_correct_range_##isa##_f64;       \
    raygem_central_batch raygem_central_batch_##isa##_f32, raygem_central_batch_##isa##_f64;
RAYGEM_EACH_ISA(RAYGEM_DECLARE_CORRECTION)

#endif
