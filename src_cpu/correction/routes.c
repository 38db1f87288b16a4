#include "routes.h"

void run_common(const char *matrices, const mat3 *start, const settings *s, correction *result) {
    *result = correct_common(load_matrices(matrices), *start, *s);
}

void run_rare(const char *matrices, const mat3 *start, const settings *s, correction *result) {
    *result = correct_rare(load_matrices(matrices), *start, *s);
}
