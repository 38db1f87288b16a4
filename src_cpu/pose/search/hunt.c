#include "hunt.h"

#include "pool.h"
#include "pose/finish/chance.h"
#include "pose/finish/consensus.h"

void raygem_begin_hunt(search *s, search_hunt hunt, hunt_goal goal) {
    const size_t left = s->problem->call->options.max_iterations - s->iterations;
    s->hunt = hunt;
    s->goal = goal;
    s->goal.most_samples = goal.most_samples < left ? goal.most_samples : left;
    s->hunt_start = s->iterations;
    s->hunt_gain = s->least_inliers = 0;
    s->last_optimised = ROUND_SIZE;
    s->raw = (shortlist){0};
    s->strays = (row_pool){0};
    s->source_count = s->entries_used = 0;
}

row_pool raygem_add_pool(search *s, const float *weights, size_t tier) {
    const row_pool pool = raygem_fill_pool(s->problem, weights, tier, s->entries + s->entries_used);
    s->entries_used += pool.count;
    return pool;
}

void raygem_add_source(search *s, const sampling *way, row_pool pool, double share) {
    if (!can_draw(pool, way->recipe)) {
        return;
    }
    /* The first pool has all of the hunt's rows. A tier is taken to be no better than that. */
    const double rows = s->source_count > 0 ? s->sources[0].pool.count : pool.count;
    const double least =
        way->yield * raygem_clean_chance_at(s->problem, s->goal.fewest_inliers / rows, way->recipe);
    s->sources[s->source_count++] =
        (sample_source){way, pool, share, .least_chance = least, .log_failure = log1p(-least)};
}

static int suits_groups(const sampling *way, row_pool pool) {
    return way->recipe.groups == 0 ||
           (can_draw(pool, way->recipe) && 2 * pool.grouped_count >= pool.count);
}

/* Groups get most samples if they hold most rows. The other ways stand by for when the groups hold
 * no inliers, or their solver fails on exact data. */
static void add_kinds_ways(search *s, row_pool pool) {
    const sampling *ways = s->problem->kind->samplings;
    raygem_add_source(s, &ways[0], pool, 1);
    const int main_will_do = suits_groups(ways, pool);
    for (const sampling *way = ways + 1; way < ways + MOST_SAMPLINGS && way->yield > 0; way++) {
        const double guessed_share =
            main_will_do && s->problem->rows.count > FEW_ROWS ? SIX_ROW_SHARE : 1;
        const double share = way->solver == SOLVE_LINEAR ? LINEAR_SHARE : guessed_share;
        const size_t place = s->source_count;
        raygem_add_source(s, way, pool, share);
        s->sources[place].due = main_will_do ? ROUND_SIZE / share - 1 : 0;
    }
}

void raygem_add_usual_sources(search *s) {
    const pose_problem *p = s->problem;
    add_kinds_ways(s, raygem_add_pool(s, p->search_weights, 0));
    if (s->source_count == 0) {
        return;
    }
    /* The tiers share as many samples as all rows get, and the best goes first. */
    const sampling *ways = p->kind->samplings;
    for (size_t tier = 1; tier <= p->tier_count; tier++) {
        const size_t place = s->source_count;
        const row_pool pool = raygem_add_pool(s, p->search_weights, tier);
        raygem_add_source(s, ways + !suits_groups(ways, pool), pool, 1 / (double)p->tier_count);
        s->sources[place].due = -(double)tier;
    }
}

void raygem_note_pose(search *s, const raygem_pose *pose) {
    pose_problem *p = s->problem;
    measure_misses(p, &p->fast, pose, p->misses);
    float gain = 0;
#pragma omp simd reduction(+ : gain)
    for (size_t i = 0; i < p->rows.count; i++) {
        const float miss = p->misses[i];
        gain += p->search_weights[i] * (1 - (miss < 1 ? miss : 1));
    }
    if (gain <= s->hunt_gain) {
        return;
    }
    s->hunt_gain = gain;
    /* Any pose fits the rows that it came from, which in a small tier is a fair share. */
    const int on_tiers_too =
        p->tier_count > 0 &&
        raygem_has_consensus(p, p->search_weights, pose, raygem_chance_of_fitting(p, pose));
    const row_pool whole = s->sources[0].pool;
    const size_t of_whole =
        s->source_count > 0 ? raygem_inliers_among(p, whole.entries, whole.count) : 0;
    for (sample_source *source = s->sources; source < s->sources + s->source_count; source++) {
        const row_pool pool = source->pool;
        double clean = 0;
        if (pool.entries == whole.entries) {
            clean = raygem_clean_chance(p, pool, of_whole, source->way->recipe);
        } else if (on_tiers_too) {
            clean = raygem_clean_chance(p, pool, raygem_inliers_among(p, pool.entries, pool.count),
                                        source->way->recipe);
        }
        source->log_failure = log1p(-fmax(source->way->yield * clean, source->least_chance));
    }
}
