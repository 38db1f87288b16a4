#include "tiers.h"

#include "pose/allocate.h"
#include "pose/select.h"

/* Raises the best `size` rows of the highest tier so far. Rows are in random order, so taking the
 * first of equal ones favours none. */
static void add_tier(pose_problem *p, const double *qualities, size_t size, double *scratch) {
    size_t count = 0;
    for (size_t row = 0; row < p->rows.count; row++) {
        scratch[count] = qualities[p->order.source[row]];
        count += p->tiers[row] == p->tier_count;
    }
    const double least = raygem_select(scratch, count, count - size);
    size_t ties = size;
    for (size_t i = 0; i < p->rows.count; i++) {
        ties -= (p->tiers[i] == p->tier_count) & (qualities[p->order.source[i]] > least);
    }
    for (size_t row = 0; row < p->rows.count; row++) {
        const double quality = qualities[p->order.source[row]];
        const int tied = p->tiers[row] == p->tier_count && quality == least && ties > 0;
        ties -= (size_t)tied;
        p->tiers[row] += tied | (quality > least);
    }
    p->tier_count++;
}

raygem_error raygem_rank_rows(pose_problem *p, const double *qualities) {
    const size_t count = p->rows.count;
    p->tiers = calloc(count, sizeof *p->tiers);
    double *scratch = p->tiers != NULL ? malloc(count * sizeof *scratch) : NULL;
    if (scratch == NULL) {
        return out_of_memory(count);
    }
    for (size_t size = count / TIER_RATIO; size >= SMALLEST_TIER && p->tier_count < MOST_TIERS;
         size /= TIER_RATIO) {
        add_tier(p, qualities, size, scratch);
    }
    free(scratch);
    return RAYGEM_OK;
}
