/* Minimal samples of a prepared problem. */
#include "pose/allocate.h"
#include "problem.h"

size_t raygem_minimal_sample_size(raygem_pose_kind kind) { return minimal_sample_size(kind); }

static row_pool pool_of(const row_groups *groups, size_t row_count, pool_entry *entries) {
    for (size_t i = 0; i < row_count; i++) {
        const uint32_t row = groups->members[i];
        const uint32_t group = groups->group_of[row];
        entries[i] = (pool_entry){row, groups->first[group], groups->size[group]};
    }
    return (row_pool){entries, (uint32_t)row_count, (uint32_t)groups->usable_rows,
                      (uint32_t)groups->usable_count};
}

/* Samples come from the groups if those hold most rows, and otherwise from all rows alike. */
static raygem_error make_pool(const working_columns *rows, guarded_state *state) {
    const sample_recipe grouped = rows->kind->samplings[0].recipe;
    row_groups groups;
    raygem_error error = raygem_group_rows_alone(rows, grouped.rows_per_group, &groups);
    state->entries = error == RAYGEM_OK ? malloc(rows->count * sizeof *state->entries) : NULL;
    if (state->entries != NULL) {
        const sample_recipe any = {0, 0, (uint32_t)minimal_sample_size(rows->kind->id)};
        const int suits =
            groups.usable_count >= grouped.groups && are_mostly_usable(&groups, rows->count);
        state->pool = pool_of(&groups, rows->count, state->entries);
        state->recipe = suits ? grouped : any;
    } else if (error == RAYGEM_OK) {
        error = out_of_memory(rows->count);
    }
    free(groups.group_of);
    return error;
}

raygem_error raygem_problem_draw_samples(const raygem_problem *problem, uint64_t seed,
                                         uint64_t first, size_t sample_count, size_t *samples) {
    if (problem == NULL || (samples == NULL && sample_count > 0)) {
        return bad_argument(problem == NULL ? "problem is NULL" : "samples is NULL");
    }
    const size_t size = minimal_sample_size(problem->call.kind->id);
    if (problem->rows.count < size) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "a sample takes %zu rows, but there are %zu",
                           size, problem->rows.count);
    }
    guarded_state *state = problem->guarded;
    pthread_mutex_lock(&state->lock);
    const raygem_error error = state->entries ? RAYGEM_OK : make_pool(&problem->rows, state);
    pthread_mutex_unlock(&state->lock);
    /* Neighbouring seeds must not give one sequence, shifted. */
    const uint64_t start = next_bits(&(random_bits){seed});
    for (size_t i = 0; i < sample_count && error == RAYGEM_OK; i++) {
        random_bits random = bits_of_sample(start, first + i);
        draw_sample(state->pool, state->recipe, &random, samples + i * size);
    }
    return error;
}
