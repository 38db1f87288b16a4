#include "search.h"

#include "hunt.h"
#include "pool.h"
#include "pose/allocate.h"
#include "pose/refine.h"
#include "pose/scalar.h"
#include "still.h"

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

size_t raygem_samples_wanted(const search *s) {
    double log_failure = 0;
    double per_sample = 0;
    double shares = 0;
    for (const sample_source *source = s->sources; source < s->sources + s->source_count;
         source++) {
        log_failure += (double)source->drawn * source->log_failure;
        per_sample += source->share * source->log_failure;
        shares += source->share;
    }
    if (search_is_over(s) || s->source_count == 0) {
        return 0;
    }
    const size_t left = s->goal.most_samples - (s->iterations - s->hunt_start);
    const double lacking = log1p(-s->goal.confidence) - log_failure;
    const double needed = per_sample == 0 ? INFINITY
                          : lacking < 0   ? ceil(lacking * shares / per_sample)
                                          : 0;
    const size_t least = s->hunt == FOR_BEST ? s->problem->call->options.min_iterations : 0;
    const size_t owed = least - smaller(least, s->iterations);
    const size_t wanted = needed < (double)left ? (size_t)needed : left;
    return smaller(wanted > owed ? wanted : owed, left);
}

/* How many of the samples so far would be clean, if a share of the rows are inliers.
 * Groups and tiers may be cleaner than that. */
static double clean_samples_at(const search *s, double share) {
    return (double)(s->iterations - s->hunt_start) *
           raygem_clean_chance_at(s->problem, share, s->sources[0].way->recipe);
}

/* A pose with so few inliers that no sample is likely to have led to it yet can wait. */
static double fewest_inliers_in_reach(const search *s) {
    const sample_source *source = s->sources;
    if (source->way->recipe.groups > 0 || s->source_count > 1 || s->strays.count > 0) {
        return 1;
    }
    const double drawn = (double)(s->iterations - s->hunt_start);
    return source->pool.count *
           pow(UNLIKELY_SAMPLES / maximum(drawn, 1), 1.0 / source->way->recipe.other_rows);
}

static double bar_of(const search *s) {
    const contender *raw = s->raw.entries;
    return maximum(maximum(LISTED_SHARE * raw[0].gain, raw[RAW_PLACES - 1].gain),
                   LEAST_RAW_SHARE * s->least_inliers);
}

search_request raygem_request_samples(search *s, size_t most) {
    const pose_problem *p = s->problem;
    sample_source *source = s->sources;
    for (sample_source *other = s->sources; other < s->sources + s->source_count; other++) {
        source = other->due < source->due ? other : source;
    }
    s->least_inliers = maximum(s->goal.fewest_inliers, fewest_inliers_in_reach(s));
    const size_t its_part = (size_t)maximum((double)most * source->share, ROUND_SIZE);
    const size_t left = s->goal.most_samples - (s->iterations - s->hunt_start);
    const search_request request = {.solver = source->way->solver,
                                    .recipe = source->way->recipe,
                                    .pool = source->pool,
                                    .seed = ~p->call->options.seed * UINT64_C(0xd1342543de82ef95),
                                    .first = s->iterations,
                                    .count = smaller(smaller(its_part, most), left),
                                    .weights = p->search_weights,
                                    .threshold_rad = widened(p, RAW_THRESHOLDS),
                                    .bar = bar_of(s)};
    source->drawn += request.count;
    source->due += (double)request.count / source->share;
    s->iterations += request.count;
    return request;
}

static void optimise(search *s, contender *raw) {
    raw->optimised = 1;
    const raygem_pose pose = raygem_optimise_and_list(s->problem, raw->pose, &s->found);
    raygem_note_pose(s, &pose);
}

/* One that differs only in t would go where the sweep of its length goes. */
static int lies_elsewhere(const search *s, const contender *raw, double thresholds) {
    return turn_between(&raw->pose, &s->found.entries[0].pose) >
           thresholds * s->problem->threshold_rad;
}

/* Two hypotheses may fit about as well until both are optimised. */
static void optimise_runners_up(search *s) {
    for (contender *raw = s->raw.entries + 1; raw < s->raw.entries + RAW_PLACES; raw++) {
        if (!raw->optimised && raw->gain > LISTED_SHARE * s->raw.entries[0].gain &&
            lies_elsewhere(s, raw, RAW_THRESHOLDS * ALIKE_THRESHOLDS)) {
            raygem_optimise_roughly(s->problem, &raw->pose);
            if (!raygem_are_alike(s->problem, &raw->pose, &s->found.entries[0].pose)) {
                raygem_optimise_and_list(s->problem, raw->pose, &s->found);
            }
        }
    }
}

/* A second motion is easy to find once the rows of the first are out of the way. So is the true
 * one, if the first is an overlay that stands still. */
static void begin_hunt_for_rival(search *s) {
    pose_problem *p = s->problem;
    measure_misses(p, &p->fast, &s->found.entries[0].pose, p->misses);
    const double inliers = weight_within(p, p->evidence, p->misses, 1);
    const int stands_still = raygem_find_still_rows(p, inliers);
    const float *explained = stands_still ? p->still_misses : p->misses;
    for (size_t i = 0; i < p->rows.count; i++) {
        const float evidence = p->evidence[i];
        p->search_weights[i] = explained[i] < 4 ? 0 : evidence;
    }
    const double left = weight_within(p, p->search_weights, explained, INFINITY);
    const double fewest = maximum(
        stands_still ? raygem_least_notable_motion(maximum(p->still_evidence, inliers), left)
                     : RIVAL_SHARE * inliers,
        FEWEST_ROWS);
    /* Still rows fit so many poses that those could crowd the true one out. */
    for (size_t k = stands_still ? 1 : RAW_PLACES - 1; k < SHORTLIST_SIZE; k++) {
        s->found.entries[k] = (contender){0};
    }
    /* Two motions of a size fill each other's samples, so the first hunt was the longer one. */
    const size_t most = stands_still ? SIZE_MAX : s->iterations / 8 + 2 * ROUND_SIZE;
    raygem_begin_hunt(
        s, FOR_RIVAL,
        (hunt_goal){fewest, minimum(RIVAL_CONFIDENCE, p->call->options.confidence), most});
    if (inliers >= FEWEST_ROWS && left >= fewest) {
        raygem_add_usual_sources(s);
    }
}

static void end_finished_hunts(search *s) {
    while (!search_is_over(s) && raygem_samples_wanted(s) == 0) {
        optimise_runners_up(s);
        if (s->hunt == FOR_BEST && s->found.entries[0].gain > 0) {
            begin_hunt_for_rival(s);
        } else {
            s->hunt = NO_HUNT;
        }
    }
}

/* Early leaders are mostly wrong, and soon overtaken. One that is too poor to have come from a
 * clean sample waits until the hunt has grown fourfold, or ends. */
static int is_worth_optimising(search *s, double gain) {
    const size_t drawn = s->iterations - s->hunt_start;
    if (s->problem->rows.count > FEW_ROWS && drawn < 4 * s->last_optimised &&
        raygem_samples_wanted(s) > 0 &&
        clean_samples_at(s, 2 * gain / s->sources[0].pool.count) < UNLIKELY_SAMPLES) {
        return 0;
    }
    s->last_optimised = drawn;
    return 1;
}

/* Most poses are dropped after their first few rows. Only a new leader is optimised at once. */
void raygem_take_poses(search *s, const raygem_pose *poses, size_t count) {
    const pose_problem *p = s->problem;
    for (size_t i = 0; i < count; i++) {
        const double bar = bar_of(s);
        const double gain = screen_pose(p, p->search_weights, &poses[i], RAW_THRESHOLDS,
                                        bar / (double)p->rows.count)
                                .gain;
        if (gain > bar) {
            raygem_list_pose(p, &poses[i], gain, &s->raw);
        }
    }
    contender *leader = &s->raw.entries[0];
    if (leader->gain > 0 && !leader->optimised && is_worth_optimising(s, leader->gain)) {
        optimise(s, leader);
    }
    end_finished_hunts(s);
}

raygem_error raygem_open_search(pose_problem *p, const raygem_pose *first_pose, search *s) {
    const raygem_pose_options *options = &p->call->options;
    *s = (search){.problem = p, .hunt = NO_HUNT};
    s->entries = malloc((2 * p->rows.count + 1) * sizeof *s->entries);
    if (s->entries == NULL) {
        return out_of_memory(p->rows.count);
    }
    memcpy(p->search_weights, p->evidence, p->rows.count * sizeof *p->evidence);
    const double fewest = p->least_share * weight_within(p, p->evidence, p->evidence, INFINITY);
    raygem_begin_hunt(s, FOR_BEST, (hunt_goal){fewest, options->confidence, SIZE_MAX});
    raygem_add_usual_sources(s);
    if (first_pose != NULL) {
        raygem_pose pose = *first_pose;
        raygem_list_pose(p, &pose, raygem_optimise_from_afar(p, &pose).gain, &s->found);
        raygem_note_pose(s, &pose);
    }
    end_finished_hunts(s);
    return RAYGEM_OK;
}

void raygem_close_search(search *s) { free(s->entries); }
