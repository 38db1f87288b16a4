#include "order.h"

#include "pose/allocate.h"

static int are_equal(given_rows rows, size_t a, size_t b) {
    int equal = 1;
    for (size_t j = 0; j < rows.width; j++) {
        equal &= rows.numbers[a * rows.width + j] == rows.numbers[b * rows.width + j];
    }
    return equal;
}

/* A row that only shares another's hash must not be lost. */
static size_t label_distinct(given_rows rows, const row_keys *keys) {
    size_t count = raygem_label_rows(keys, rows.count);
    for (uint32_t row = 0; row < rows.count && count < rows.count; row++) {
        const uint32_t first = keys->firsts[keys->labels[row]];
        if (first != row && !are_equal(rows, first, row)) {
            keys->firsts[count] = row;
            keys->labels[row] = (uint32_t)count++;
        }
    }
    return count;
}

raygem_error raygem_order_rows(given_rows rows, const row_keys *keys, random_bits *random,
                               row_order *order) {
    uint32_t *block = malloc(2 * rows.count * sizeof *block);
    *order = (row_order){.source = block};
    if (block == NULL) {
        return out_of_memory(rows.count);
    }
    const size_t count = label_distinct(rows, keys);
    *order = (row_order){count, block, block + rows.count};
    uint32_t *shuffled = keys->slots;
    for (size_t label = 0; label < count; label++) {
        const size_t other = random_below(random, label + 1);
        shuffled[label] = shuffled[other];
        shuffled[other] = (uint32_t)label;
    }
    for (size_t label = 0; label < count; label++) {
        order->source[shuffled[label]] = keys->firsts[label];
    }
    for (size_t row = 0; row < rows.count; row++) {
        order->place[row] = shuffled[keys->labels[row]];
    }
    return RAYGEM_OK;
}
