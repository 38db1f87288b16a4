#include <raygem/kernel/correction.h>

#include "entry.h"
#include "transpose.h"

void RAYGEM_ISA_SYMBOL(central_batch)(const void *matrices, size_t count, void *essentials) {
    for (size_t first = 0; first < count; first += LANE_COUNT) {
        const size_t used = lanes_used(first, count);
        const mat3 given = load_mat3((const char *)matrices + first * ROTATION_BYTES, used);
        const mat3 nearest = scaled_mat3(1 + poison_in(given), nearest_central(given));
        store_rows((char *)essentials + first * ROTATION_BYTES, &nearest, 9, used);
    }
}
