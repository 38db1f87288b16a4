#include "problem.h"

#include "pose/allocate.h"

static raygem_error make_views(pose_problem *p) {
    const pose_routines *routines = p->call->routines;
    const size_t stride = p->rows.stride;
    p->exact = (pose_view){IN_DOUBLE, routines->passes[IN_DOUBLE], lane_columns_of(&p->rows)};
    p->fast = p->exact;
    if (p->threshold_rad < FINEST_FLOAT_RAD) {
        return RAYGEM_OK;
    }
    p->float_columns = allocate_lanes(RAYGEM_ROW_SIZE * stride, sizeof(float));
    if (p->float_columns == NULL) {
        return out_of_memory(p->rows.count);
    }
    for (size_t j = 0; j < RAYGEM_ROW_SIZE; j++) {
        for (size_t i = j * stride; i < j * stride + padded_count(p->rows.count); i++) {
            p->float_columns[i] = (float)p->rows.columns[i];
        }
    }
    p->fast.precision = IN_FLOAT;
    p->fast.passes = routines->passes[IN_FLOAT];
    p->fast.rows.columns = p->float_columns;
    return RAYGEM_OK;
}

static raygem_error load_and_group(pose_problem *p, const double *rows) {
    raygem_error error =
        raygem_load_columns(p->call->kind, rows, p->order.source, p->order.count, &p->rows);
    if (error != RAYGEM_OK) {
        return error;
    }
    if (p->call->kind->can_be_central) {
        raygem_find_hidden_centres(&p->rows);
    }
    error = raygem_group_rows(&p->rows, &p->groups);
    if (error != RAYGEM_OK) {
        return error;
    }
    p->misses = allocate_lanes(2 * p->rows.stride, sizeof(double));
    if (p->misses == NULL) {
        return out_of_memory(p->rows.count);
    }
    p->other_misses = p->misses + p->rows.stride;
    return make_views(p);
}

raygem_error raygem_open_problem(const pose_call *call, const double *rows, size_t row_count,
                                 pose_problem *p) {
    *p = (pose_problem){
        .call = call, .threshold_rad = call->options.threshold_rad, .random = {call->options.seed}};
    if (row_count < FEWEST_ROWS) {
        return RAYGEM_OK;
    }
    const raygem_error error = raygem_order_rows(rows, row_count, &p->random, &p->order);
    if (error != RAYGEM_OK || p->order.count < FEWEST_ROWS) {
        return error;
    }
    return load_and_group(p, rows);
}

void raygem_close_problem(pose_problem *p) {
    free(p->order.source);
    free(p->rows.columns);
    free(p->groups.group_of);
    free(p->float_columns);
    free(p->misses);
}
