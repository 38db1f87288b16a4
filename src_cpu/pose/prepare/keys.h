/* Tells rows apart by a 64-bit hash of some of their numbers. */
#ifndef RAYGEM_SRC_POSE_PREPARE_KEYS_H
#define RAYGEM_SRC_POSE_PREPARE_KEYS_H

#include "columns.h"

/* Room for one labelling at a time. Release it with free(hashes). */
struct row_keys {
    uint64_t *hashes;
    uint32_t *labels; /* from 0 up, and alike for rows of one hash */
    uint32_t *firsts; /* the first row of each label */
    uint32_t *slots;
    size_t slot_count;
};

raygem_error raygem_open_keys(size_t row_count, row_keys *keys);

void raygem_clear_keys(const row_keys *keys, size_t row_count);

/* Mixes three columns into the hashes: exactly, or with a size as the cell that they lie in. */
void raygem_add_to_keys(const row_keys *keys, const working_columns *rows, size_t first_column,
                        double cell_size);

/* Returns the number of labels. */
size_t raygem_label_rows(const row_keys *keys, size_t row_count);

#endif
