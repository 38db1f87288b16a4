#ifndef RAYGEM_SRC_POSE_PREPARE_ORDER_H
#define RAYGEM_SRC_POSE_PREPARE_ORDER_H

#include "keys.h"

/* Rows are numbered in 32 bits. */
#define MOST_ROWS ((size_t)1 << 30)

/* The distinct rows, in random order. Release it with free(source). */
typedef struct row_order {
    size_t count;
    uint32_t *source; /* the caller's row at each place */
    uint32_t *place;  /* the place of each of the caller's rows */
} row_order;

/* `keys` holds a hash of each whole row. */
raygem_error raygem_order_rows(given_rows rows, const row_keys *keys, random_bits *random,
                               row_order *order);

#endif
