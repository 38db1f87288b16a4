/* What the conformance suite runs on: an instruction set, an emulated device or a GPU. */
#ifndef RAYGEM_TESTS_CONFORMANCE_TARGET_H
#define RAYGEM_TESTS_CONFORMANCE_TARGET_H

#include <raygem/raygem.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum array {
    MATRIX,
    ROTATION,
    TRANSLATION,
    DISTANCE,
    SCALE,
    GAP,
    ITERATIONS,
    STATUS,
    OUTPUT_COUNT,
    INPUT = OUTPUT_COUNT,
    START,
    ARRAY_COUNT
} array;

/* Every array has this many bytes on either side, which the suite checks after each call. */
enum { GUARD_BYTES = 512 };

typedef struct call {
    size_t real_size; /* of a float or of a double */
    size_t count;
    void *arrays[ARRAY_COUNT]; /* on the host; NULL if unused; equal when in place */
    raygem_correct_options options;
} call;

size_t array_bytes(const call *c, array which);

/* Hands a call to raygem_correct_f32() or raygem_correct_f64(). */
raygem_error make_call(const call *c);

/* The program defines these two. */

/* NULL past the last target. If there is none at all, the tests are skipped. */
const char *target_name(size_t index);

/* Selects the back end, moves the arrays and their guards if it must, and uses make_call(). */
raygem_error call_target(size_t index, const call *c);

#ifdef __cplusplus
}
#endif

#endif
