#include "routes.h"

RAYGEM_INLINE mat6 matrices_of(const pack *p, int vector) {
    return load_matrices(p->matrices + (size_t)vector * VECTOR_BYTES);
}

RAYGEM_INLINE mat3 start_of(const pack *p, int vector, const settings *s) {
    return s->has_start ? p->start[vector] : identity();
}

void run_descent(pack *p, const settings *s) {
    settings descent = *s;
    descent.method = RAYGEM_METHOD_DESCENT;
    for (int i = 0; i < p->vectors; i++) {
        p->result[i] = correct_common(matrices_of(p, i), start_of(p, i, s), descent);
    }
}

void run_rare(pack *p, const settings *s) {
    for (int i = 0; i < p->vectors; i++) {
        p->result[i] = correct_rare(matrices_of(p, i), start_of(p, i, s), *s);
    }
}
