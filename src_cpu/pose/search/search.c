#include "search.h"

#include <math.h>

#include "pose/allocate.h"
#include "pose/refine.h"
#include "sampler.h"
#include "shortlist.h"

static void keep_if_better(search *s, const raygem_pose *pose, pose_score score) {
    pose_problem *p = s->problem;
    if (score.gain > s->best.score.gain) {
        s->best.pose = *pose;
        s->best.score = score;
        measure_misses(&p->fast, pose, p->misses);
        raygem_success_chances(p, s->chances);
    }
}

static void optimise_and_keep(search *s, contender *raw) {
    const pose_problem *p = s->problem;
    raygem_pose pose = raw->pose;
    raw->taken = 1;
    /* Among few rows a hypothesis may fit none but its own, and a wide reach costs little. */
    const pose_score score = p->rows.count <= FEW_ROWS ? raygem_optimise_from_afar(p, &pose)
                                                       : raygem_optimise_locally(p, &pose);
    keep_if_better(s, &pose, score);
}

/* Only a new leader is optimised at once. */
static void judge(search *s, const raygem_pose *poses, size_t count) {
    raygem_screen_poses(s->problem, poses, count, &s->raw);
    contender *leader = &s->raw.entries[0];
    if (leader->gain > 0 && !leader->taken) {
        optimise_and_keep(s, leader);
    }
}

/* Two poses may fit about as well until both are optimised. */
static void try_rivals(search *s) {
    const pose_problem *p = s->problem;
    for (size_t entry = 1; entry < SHORTLIST_SIZE; entry++) {
        contender *rival = &s->raw.entries[entry];
        if (!raygem_is_rival(p, &s->raw, entry, &s->best.pose)) {
            continue;
        }
        raygem_optimise_roughly(p, &rival->pose);
        if (raygem_is_rival(p, &s->raw, entry, &s->best.pose)) {
            optimise_and_keep(s, rival);
        }
    }
}

static void try_twin(search *s) {
    const pose_problem *p = s->problem;
    raygem_pose twin;
    if (p->rows.kind->find_twin != NULL && s->best.score.inliers > 0 &&
        p->rows.kind->find_twin(p, &s->best.pose, &twin)) {
        keep_if_better(s, &twin, raygem_optimise_from_afar(p, &twin));
    }
}

static void minimal_round(search *s, sample_source source, size_t count) {
    pose_problem *p = s->problem;
    size_t samples[ROUND_SIZE * SAMPLE_SIZE];
    raygem_pose poses[ROUND_SIZE * POSES_PER_SAMPLE];
    raygem_draw_samples(p, source, count, samples);
    const size_t found = source == FROM_GROUPS
                             ? p->rows.kind->solve_groups(p, samples, count, poses)
                             : raygem_solve_from_guesses(p, samples, count, 8, poses);
    judge(s, poses, found);
}

static raygem_error open_session(search *s) {
    const pose_problem *p = s->problem;
    const raygem_pose_backend *backend = p->call->backend;
    size_t *samples = malloc(backend->round_size * RAYGEM_LINEAR_SAMPLE_SIZE * sizeof *samples);
    if (samples == NULL) {
        return out_of_memory(p->rows.count);
    }
    s->backend_columns = backend_columns_of(&p->rows, p->threshold_rad);
    const raygem_error error = backend->open(&s->backend_columns, &p->call->options, &s->session);
    if (error != RAYGEM_OK) {
        free(samples);
        return error;
    }
    s->linear_samples = samples;
    return RAYGEM_OK;
}

static raygem_error linear_round(search *s, size_t count) {
    raygem_error error = s->linear_samples == NULL ? open_session(s) : RAYGEM_OK;
    if (error != RAYGEM_OK) {
        return error;
    }
    raygem_pose best;
    raygem_draw_samples(s->problem, ANY_SEVENTEEN, count, s->linear_samples);
    error = s->problem->call->backend->best_linear(s->session, s->linear_samples,
                                                   RAYGEM_LINEAR_SAMPLE_SIZE, count, &best);
    if (error == RAYGEM_OK) {
        judge(s, &best, 1);
    }
    return error;
}

/* Groups get most samples if they hold most rows. The other sources are there for when the groups
 * hold no inliers, or their solver fails on exact data. A device starts with its own source. */
static sample_source next_source(const search *s) {
    const pose_problem *p = s->problem;
    const int grouped = raygem_can_draw(p, FROM_GROUPS);
    const int mostly_grouped = grouped && are_mostly_usable(&p->groups, p->rows.count);
    const int linear_first = !mostly_grouped || p->call->options.backend == RAYGEM_BACKEND_CUDA;
    const size_t minimal = s->drawn[FROM_GROUPS] + s->drawn[ANY_SIX];
    if (raygem_can_draw(p, ANY_SEVENTEEN) &&
        minimal >= 128 * s->drawn[ANY_SEVENTEEN] + (linear_first ? 0 : 128 * ROUND_SIZE)) {
        return ANY_SEVENTEEN;
    }
    const size_t turns = mostly_grouped && p->rows.count > FEW_ROWS ? 16 : 2;
    return grouped && minimal / ROUND_SIZE % turns != turns - 1 ? FROM_GROUPS : ANY_SIX;
}

static int is_confident(const search *s) {
    double log_failure = 0;
    for (int source = 0; source < SOURCE_COUNT; source++) {
        log_failure += (double)s->drawn[source] * log1p(-s->chances[source]);
    }
    const raygem_pose_options *options = &s->problem->call->options;
    return s->best.iterations >= options->min_iterations && s->best.score.inliers > 0 &&
           log_failure <= log1p(-options->confidence);
}

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

raygem_error raygem_advance_search(search *s) {
    const pose_call *call = s->problem->call;
    const size_t left = call->options.max_iterations - s->best.iterations;
    const sample_source source = next_source(s);
    /* A device's large round must leave most of a small budget to the minimal solvers. */
    const size_t count = source == ANY_SEVENTEEN ? smaller(call->backend->round_size, left / 8 + 1)
                                                 : smaller(ROUND_SIZE, left);
    s->drawn[source] += count;
    s->best.iterations += count;
    if (source == ANY_SEVENTEEN) {
        return linear_round(s, count);
    }
    minimal_round(s, source, count);
    return RAYGEM_OK;
}

int raygem_search_is_over(const search *s) {
    return s->best.iterations >= s->problem->call->options.max_iterations || is_confident(s);
}

raygem_error raygem_end_search(search *s, raygem_error outcome) {
    if (s->linear_samples != NULL) {
        outcome = s->problem->call->backend->close(s->session, outcome);
        free(s->linear_samples);
    }
    try_rivals(s);
    try_twin(s);
    return outcome;
}
