#include "pool.h"

/* `owed` carries the fractions of a row from one light row to the next. */
static size_t add_group(const pose_problem *p, size_t group, const float *weights, size_t tier,
                        float *owed, pool_entry *entries) {
    const uint32_t *members = p->groups.members + p->groups.first[group];
    size_t size = 0;
    for (size_t i = 0; i < p->groups.size[group]; i++) {
        const uint32_t row = members[i];
        if (tier > 0 && p->tiers[row] < tier) {
            continue;
        }
        int taken = weights[row] >= 0.5F;
        if ((weights[row] > 0) & !taken) {
            *owed += 2 * weights[row];
            taken = *owed >= 1;
            *owed -= (float)taken;
        }
        entries[size].row = row;
        size += (size_t)taken;
    }
    return size;
}

row_pool raygem_fill_pool(const pose_problem *p, const float *weights, size_t tier,
                          pool_entry *entries) {
    row_pool pool = {entries, 0, 0, 0};
    float owed = 0.5F;
    for (size_t group = 0; group < p->groups.count; group++) {
        const uint32_t size =
            (uint32_t)add_group(p, group, weights, tier, &owed, entries + pool.count);
        if (size > 0 && size >= p->groups.usable_size) {
            /* The group moves ahead of the loose rows, whose order does not matter. */
            for (uint32_t i = 0; i < size; i++) {
                const uint32_t row = entries[pool.count + i].row;
                entries[pool.count + i] = entries[pool.grouped_count + i];
                entries[pool.grouped_count + i] = (pool_entry){row, pool.grouped_count, size};
            }
            pool.grouped_count += size;
            pool.group_count++;
        }
        pool.count += size;
    }
    return pool;
}

/* The chance that `drawn` of `count` rows are all among `inliers`. */
static double all_inliers(size_t inliers, size_t count, size_t drawn) {
    double ways = inliers >= drawn;
    double all_ways = 1;
    for (size_t i = 0; i < drawn && ways > 0; i++) {
        ways *= (double)(inliers - i);
        all_ways *= (double)(count - i);
    }
    return ways / all_ways;
}

size_t raygem_inliers_among(const pose_problem *p, const pool_entry *entries, size_t count) {
    size_t inliers = 0;
    for (size_t i = 0; i < count; i++) {
        inliers += p->misses[entries[i].row] < 1;
    }
    return inliers;
}

/* Inliers are often uneven among cameras, so each group counts with its own share. */
double raygem_clean_chance(const pose_problem *p, row_pool pool, size_t inliers,
                           sample_recipe recipe) {
    if (recipe.groups == 0) {
        return all_inliers(inliers, pool.count, recipe.other_rows);
    }
    double chance = 0;
    for (size_t first = 0; first < pool.grouped_count;) {
        const size_t size = pool.entries[first].group_size;
        const size_t within = raygem_inliers_among(p, pool.entries + first, size);
        double clean = all_inliers(within, size, recipe.rows_per_group);
        if (recipe.other_rows > 0 && size < pool.count) {
            clean *= fmax((double)(inliers - within), 1) / (double)(pool.count - size);
        }
        chance += clean * (double)size;
        first += size;
    }
    /* A group that is drawn twice spoils the sample. */
    for (uint32_t k = 1; k < recipe.groups; k++) {
        chance *= pow(1 - (double)k / pool.group_count, 1.0 / recipe.groups);
    }
    return pow(chance / pool.grouped_count, recipe.groups);
}

double raygem_clean_chance_at(const pose_problem *p, double share, sample_recipe recipe) {
    const size_t independent =
        p->kind->groups_fit_together ? recipe.groups + recipe.other_rows : size_of_sample(recipe);
    return pow(fmin(share, 1), (double)independent);
}
