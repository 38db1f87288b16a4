/* Rows that are the same, and rows that share cameras or a line. */
#ifndef RAYGEM_SRC_POSE_PREPARE_GROUPS_H
#define RAYGEM_SRC_POSE_PREPARE_GROUPS_H

#include "columns.h"

/* Rows are numbered in 32 bits. */
#define MOST_ROWS ((size_t)1 << 30)

/* The distinct rows, in random order. Release it with free(source). */
typedef struct row_order {
    size_t count;
    uint32_t *source; /* the caller's row at each place */
    uint32_t *place;  /* the place of each of the caller's rows */
} row_order;

raygem_error raygem_order_rows(const double *rows, size_t row_width, size_t row_count,
                               random_bits *random, row_order *order);

/* A group is the rays of one camera pair; or those from one origin to one line; or, where origins
 * seldom repeat, all rays to one line. Release it with free(group_of). */
struct row_groups {
    size_t count;
    uint32_t *group_of;
    uint32_t *members; /* rows by group; those of usable groups come first */
    uint32_t *first;   /* where each group starts in `members` */
    uint32_t *size;
    size_t usable_size; /* a sample takes this many rows from one group */
    size_t usable_rows; /* how many are in groups of that size or more */
    size_t usable_count;
};

raygem_error raygem_group_rows(const working_columns *rows, row_groups *groups);

/* For the kinds' tables. They give 0 without memory. */
int raygem_group_as_one(const working_columns *rows, row_groups *groups);
int raygem_group_by_origins(const working_columns *rows, row_groups *groups);
int raygem_group_by_columns(const working_columns *rows, size_t column_count, row_groups *groups);

static inline int are_mostly_usable(const row_groups *groups, size_t row_count) {
    return 2 * groups->usable_rows >= row_count;
}

#endif
