#include "tiers.h"

#include <string.h>

#include "pose/allocate.h"
#include "pose/select.h"

/* The rows of the highest tier so far. */
typedef struct top_tier {
    double *qualities, *scratch;
    uint32_t *rows;
    size_t count;
} top_tier;

/* Keeps the best `size` rows. Rows are in random order, so taking the first of equal ones favours
 * none. */
static void narrow_tier(top_tier *top, size_t size) {
    memcpy(top->scratch, top->qualities, top->count * sizeof *top->scratch);
    const double least = raygem_select(top->scratch, top->count, top->count - size);
    size_t ties = size;
    for (size_t i = 0; i < top->count; i++) {
        ties -= top->qualities[i] > least;
    }
    size_t kept = 0;
    for (size_t i = 0; i < top->count; i++) {
        const double quality = top->qualities[i];
        const int tied = (quality == least) & (ties > 0);
        ties -= (size_t)tied;
        top->qualities[kept] = quality;
        top->rows[kept] = top->rows[i];
        kept += (size_t)(tied | (quality > least));
    }
    top->count = kept;
}

raygem_error raygem_rank_rows(pose_problem *p, const double *qualities) {
    const size_t count = p->rows.count;
    p->tiers = calloc(count, sizeof *p->tiers);
    double *block =
        p->tiers != NULL ? malloc(count * (2 * sizeof *block + sizeof(uint32_t))) : NULL;
    if (block == NULL) {
        return out_of_memory(count);
    }
    top_tier top = {block, block + count, (uint32_t *)(block + 2 * count), count};
    for (size_t row = 0; row < count; row++) {
        top.qualities[row] = qualities[p->order.source[row]];
        top.rows[row] = (uint32_t)row;
    }
    while (top.count / TIER_RATIO >= SMALLEST_TIER && p->tier_count < MOST_TIERS) {
        narrow_tier(&top, top.count / TIER_RATIO);
        p->tier_count++;
        for (size_t i = 0; i < top.count; i++) {
            p->tiers[top.rows[i]]++;
        }
    }
    free(block);
    return RAYGEM_OK;
}
