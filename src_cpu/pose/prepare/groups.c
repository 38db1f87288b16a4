#include "groups.h"

#include <string.h>

#include "pose/allocate.h"

/* Items of `width` numbers: number j of item i is at numbers[i * item_step + offsets[j]]. */
typedef struct key_view {
    const double *numbers;
    size_t item_step;
    size_t offsets[RAYGEM_ROW_SIZE];
} key_view;

static inline uint64_t hash_of(const key_view *keys, size_t width, size_t item) {
    const double *numbers = keys->numbers + item * keys->item_step;
    uint64_t hash = 0;
#pragma GCC unroll 12
    for (size_t j = 0; j < width; j++) {
        const double number = numbers[keys->offsets[j]] + 0.0; /* -0 becomes 0 */
        uint64_t bits;
        memcpy(&bits, &number, sizeof bits);
        hash = (hash << 11 | hash >> 53) + bits;
    }
    random_bits mixer = {hash};
    return next_bits(&mixer);
}

static inline int same_key(const key_view *keys, size_t width, size_t a, size_t b) {
#pragma GCC unroll 12
    for (size_t j = 0; j < width; j++) {
        const double *numbers = keys->numbers + keys->offsets[j];
        if (numbers[a * keys->item_step] != numbers[b * keys->item_step]) {
            return 0;
        }
    }
    return 1;
}

/* Labels equal items alike, from 0 up, and notes the first item of each label. Returns the number
 * of labels, or 0 without memory. */
static inline __attribute__((always_inline)) size_t
label_items(const key_view *keys, size_t width, size_t count, uint32_t *labels, uint32_t *firsts) {
    size_t slot_count = 64;
    while (slot_count < 4 * count) {
        slot_count *= 2;
    }
    uint32_t *slots = calloc(slot_count, sizeof *slots); /* an item plus one */
    if (slots == NULL) {
        return 0;
    }
    uint32_t label_count = 0;
    for (size_t item = 0; item < count; item++) {
        size_t slot = hash_of(keys, width, item) & (slot_count - 1);
        while (slots[slot] != 0 && !same_key(keys, width, item, slots[slot] - 1)) {
            slot = (slot + 1) & (slot_count - 1);
        }
        if (slots[slot] == 0) {
            slots[slot] = (uint32_t)item + 1;
            firsts[label_count] = (uint32_t)item;
            labels[item] = label_count++;
        } else {
            labels[item] = labels[slots[slot] - 1];
        }
    }
    free(slots);
    return label_count;
}

raygem_error raygem_order_rows(const double *rows, size_t row_width, size_t row_count,
                               random_bits *random, row_order *order) {
    uint32_t *block = calloc(4 * row_count, sizeof *block);
    *order = (row_order){.source = block};
    if (block == NULL) {
        return out_of_memory(row_count);
    }
    order->place = block + row_count;
    uint32_t *firsts = block + 2 * row_count;
    uint32_t *shuffled = block + 3 * row_count;
    /* A shorter row has some of its numbers twice in the key. */
    const size_t w = row_width;
    const key_view keys = {rows, w, {0, 1, 2, 3, 4, 5, w - 6, w - 5, w - 4, w - 3, w - 2, w - 1}};
    order->count = label_items(&keys, RAYGEM_ROW_SIZE, row_count, order->place, firsts);
    if (order->count == 0) {
        return out_of_memory(row_count);
    }
    for (size_t label = 0; label < order->count; label++) {
        const size_t other = random_below(random, label + 1);
        shuffled[label] = shuffled[other];
        shuffled[other] = (uint32_t)label;
    }
    for (size_t label = 0; label < order->count; label++) {
        order->source[shuffled[label]] = firsts[label];
    }
    for (size_t row = 0; row < row_count; row++) {
        order->place[row] = shuffled[order->place[row]];
    }
    return RAYGEM_OK;
}

static void list_members(row_groups *groups, size_t row_count) {
    groups->usable_rows = groups->usable_count = 0;
    memset(groups->size, 0, groups->count * sizeof *groups->size);
    for (size_t row = 0; row < row_count; row++) {
        groups->size[groups->group_of[row]]++;
    }
    size_t others_from = row_count;
    for (size_t group = 0; group < groups->count; group++) {
        const size_t size = groups->size[group];
        /* For now each group's end: filling it from there moves that to its start. */
        if (size >= groups->usable_size) {
            groups->usable_rows += size;
            groups->usable_count++;
            groups->first[group] = (uint32_t)groups->usable_rows;
        } else {
            groups->first[group] = (uint32_t)others_from;
            others_from -= size;
        }
    }
    for (size_t row = 0; row < row_count; row++) {
        groups->members[--groups->first[groups->group_of[row]]] = (uint32_t)row;
    }
}

/* Groups the rows by the first `width` numbers of their keys. */
static inline __attribute__((always_inline)) int group_by(const key_view *keys, size_t width,
                                                          size_t count, row_groups *groups) {
    groups->count = label_items(keys, width, count, groups->group_of, groups->first);
    if (groups->count > 0) {
        list_members(groups, count);
    }
    return groups->count > 0;
}

int raygem_group_as_one(const working_columns *rows, row_groups *groups) {
    groups->count = 1;
    groups->size[0] = (uint32_t)rows->count;
    groups->usable_rows = rows->count;
    groups->usable_count = 1;
    for (size_t row = 0; row < rows->count; row++) {
        groups->members[row] = (uint32_t)row;
    }
    return 1;
}

int raygem_group_by_origins(const working_columns *rows, row_groups *groups) {
    const size_t s = rows->stride;
    const key_view origins = {rows->columns, 1, {0, s, 2 * s, 6 * s, 7 * s, 8 * s}};
    return group_by(&origins, 6, rows->count, groups);
}

int raygem_group_by_columns(const working_columns *rows, size_t column_count, row_groups *groups) {
    key_view first_columns = {rows->columns, 1, {0}};
    for (size_t j = 0; j < column_count; j++) {
        first_columns.offsets[j] = j * rows->stride;
    }
    return group_by(&first_columns, column_count, rows->count, groups);
}

raygem_error raygem_group_rows(const working_columns *rows, row_groups *groups) {
    const size_t count = rows->count;
    uint32_t *block = calloc(4 * count, sizeof *block);
    *groups = (row_groups){.group_of = block,
                           .usable_size = rows->kind->samplings[0].recipe.rows_per_group};
    if (block == NULL) {
        return out_of_memory(count);
    }
    groups->members = block + count;
    groups->first = block + 2 * count;
    groups->size = block + 3 * count;
    return rows->kind->group(rows, groups) ? RAYGEM_OK : out_of_memory(count);
}
