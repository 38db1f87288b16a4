#include "keys.h"

#include <string.h>

#include "pose/allocate.h"

raygem_error raygem_open_keys(size_t row_count, row_keys *keys) {
    const size_t padded = padded_count(row_count);
    size_t slot_count = 64;
    while (slot_count < 4 * row_count) {
        slot_count *= 2;
    }
    uint64_t *block = allocate_lanes(4 * padded + slot_count, sizeof(uint32_t));
    *keys = (row_keys){.hashes = block, .slot_count = slot_count};
    if (block == NULL) {
        return out_of_memory(row_count);
    }
    keys->labels = (uint32_t *)(block + padded);
    keys->firsts = keys->labels + padded;
    keys->slots = keys->firsts + padded;
    return RAYGEM_OK;
}

void raygem_clear_keys(const row_keys *keys, size_t row_count) {
    memset(keys->hashes, 0, padded_count(row_count) * sizeof *keys->hashes);
}

void raygem_add_to_keys(const row_keys *keys, const working_columns *rows, size_t first_column,
                        double cell_size) {
    rows->passes->hash_columns(rows->columns + first_column * rows->stride, rows->stride,
                               rows->count, cell_size, keys->hashes);
}

size_t raygem_label_rows(const row_keys *keys, size_t row_count) {
    const uint64_t *hashes = keys->hashes;
    uint32_t *slots = keys->slots; /* a row plus one */
    const size_t last_slot = keys->slot_count - 1;
    memset(slots, 0, keys->slot_count * sizeof *slots);
    uint32_t label_count = 0;
    for (uint32_t row = 0; row < row_count; row++) {
        size_t slot = (hashes[row] >> 32) & last_slot;
        while (slots[slot] != 0 && hashes[slots[slot] - 1] != hashes[row]) {
            slot = (slot + 1) & last_slot;
        }
        if (slots[slot] == 0) {
            slots[slot] = row + 1;
            keys->firsts[label_count] = row;
            keys->labels[row] = label_count++;
        } else {
            keys->labels[row] = keys->labels[slots[slot] - 1];
        }
    }
    return label_count;
}
