#include "problem.h"

#include <string.h>

#include "centres.h"
#include "evidence.h"
#include "pose/allocate.h"
#include "tiers.h"

static pose_view view_of(const pose_problem *p, lane_precision precision, const void *columns) {
    const precision_routines *routines = &p->call->routines->in[precision];
    return (pose_view){precision,
                       routines,
                       &routines->passes[p->kind->id],
                       {p->kind->id, p->rows.count, p->rows.stride, columns}};
}

static raygem_error make_floats(pose_problem *p) {
    float **const arrays[] = {&p->evidence,       &p->weights, &p->misses,
                              &p->other_misses,   &p->spare,   &p->still_misses,
                              &p->search_weights, &p->trust,   &p->fit_weights};
    const size_t array_count = sizeof arrays / sizeof *arrays;
    const size_t stride = p->rows.stride;
    float *block = allocate_lanes((array_count + COLUMN_COUNT) * stride, sizeof *block);
    if (block == NULL) {
        return out_of_memory(p->rows.count);
    }
    for (size_t k = 0; k < array_count; k++, block += stride) {
        *arrays[k] = block;
        memset(block + p->rows.count, 0, (stride - p->rows.count) * sizeof *block);
    }
    p->float_columns = block;
    raygem_copy_columns_to_float(&p->rows, block);
    p->exact = view_of(p, IN_DOUBLE, p->rows.columns);
    p->fast = p->finest_threshold_rad < FINEST_FLOAT_RAD ? p->exact : view_of(p, IN_FLOAT, block);
    return RAYGEM_OK;
}

static void read_thresholds(pose_problem *p, const pose_input *input) {
    p->threshold_rad = p->finest_threshold_rad = p->call->options.threshold_rad;
    if (input->thresholds_rad != NULL) {
        p->threshold_rad = raygem_load_thresholds(input->thresholds_rad, p->order.source, &p->rows);
        double finest = p->threshold_rad;
        for (size_t row = 0; row < input->row_count; row++) {
            finest = input->thresholds_rad[row] < finest ? input->thresholds_rad[row] : finest;
        }
        p->finest_threshold_rad = finest;
    }
}

static raygem_error load_and_group(pose_problem *p, const pose_input *input, const row_keys *keys) {
    const preparing_passes *passes = p->call->routines->preparing;
    given_rows given = given_rows_of(p->kind, input->rows, input->row_count);
    passes->hash_rows(given, keys->hashes);
    raygem_error error = raygem_order_rows(given, keys, &p->random, &p->order);
    if (error != RAYGEM_OK || p->order.count < FEWEST_ROWS) {
        return error;
    }
    given.order = p->order.source;
    given.count = p->order.count;
    error = raygem_load_columns(p->kind, passes, given, &p->rows);
    if (error != RAYGEM_OK) {
        return error;
    }
    read_thresholds(p, input);
    if (p->kind->has_two_rays) {
        raygem_find_hidden_centres(&p->rows);
    }
    error =
        raygem_group_rows(&p->rows, p->kind->samplings[0].recipe.rows_per_group, keys, &p->groups);
    error = error != RAYGEM_OK ? error : make_floats(p);
    if (error != RAYGEM_OK) {
        return error;
    }
    raygem_weigh_evidence(p, keys);
    memcpy(p->weights, p->evidence, p->rows.count * sizeof *p->weights);
    return input->qualities != NULL ? raygem_rank_rows(p, input->qualities) : RAYGEM_OK;
}

raygem_error raygem_open_problem(const pose_call *call, const pose_input *input, pose_problem *p) {
    const raygem_pose_options *options = &call->options;
    *p = (pose_problem){.call = call, .kind = call->kind, .random = {options->seed}};
    if (input->row_count < FEWEST_ROWS) {
        return RAYGEM_OK;
    }
    /* 0.1 of 30 rows is 3, though the product rounds up. */
    const size_t by_share =
        (size_t)ceil(options->min_inlier_share * (double)input->row_count * (1 - 1e-12));
    p->fewest_inliers = by_share > options->min_inliers ? by_share : options->min_inliers;
    p->least_share = (double)p->fewest_inliers / (double)input->row_count;
    row_keys keys;
    raygem_error error = raygem_open_keys(input->row_count, &keys);
    error = error != RAYGEM_OK ? error : load_and_group(p, input, &keys);
    free(keys.hashes);
    return error;
}

void raygem_close_problem(pose_problem *p) {
    free(p->order.source);
    free(p->rows.columns);
    free(p->groups.group_of);
    free(p->evidence);
    free(p->tiers);
}

size_t raygem_main_row(const pose_problem *p) {
    const row_groups *g = &p->groups;
    size_t main_row = 0;
    float most = 0;
    for (size_t group = 0; group < g->count; group++) {
        const uint32_t *members = g->members + g->first[group];
        float within = 0;
        for (size_t i = 0; i < g->size[group] && (float)g->size[group] > most; i++) {
            within += (float)(p->misses[members[i]] < 1) * p->weights[members[i]];
        }
        main_row = within > most ? members[0] : main_row;
        most = within > most ? within : most;
    }
    return main_row;
}
