#include "rig_batch.h"

#include <stdlib.h>
#include <string.h>

#include "support/geometry.h"
#include "support/random.h"

static const double centres[4][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0.5, 0.5, 0.7}};

double hard_share(raygem_pose_kind kind) { return kind == RAYGEM_RELATIVE_POSE ? 0.67 : 0.88; }

static size_t width_of(raygem_pose_kind kind) { return kind == RAYGEM_POINT_POSE ? 9 : 12; }

static void draw_point(random_source *source, double point[3]) {
    for (int i = 0; i < 3; i++) {
        point[i] = random_between(source, -4, 4) + (i == 2 ? 8 : 0);
    }
}

static void aim(random_source *source, size_t camera, const double point[3], double ray[6]) {
    const double *centre = centres[camera % 4];
    random_normals(source, RIG_NOISE_RAD * distance_between(point, centre, 3), 3, ray + 3);
    for (int i = 0; i < 3; i++) {
        ray[i] = centre[i];
        ray[3 + i] += point[i] - centre[i];
    }
}

/* From frame 2 to frame 1. */
static void move_back(const raygem_pose *pose, const double point[3], double moved[3]) {
    memset(moved, 0, 3 * sizeof *moved);
    for (int i = 0; i < 9; i++) {
        moved[i % 3] += pose->rotation[i] * (point[i / 3] - pose->translation[i / 3]);
    }
}

/* Fills one row, or the two of a line. */
static void make_match(random_source *source, raygem_pose_kind kind, const raygem_pose *truth,
                       int is_wrong, double *row) {
    const size_t camera = (size_t)random_between(source, 0, 4);
    double seen[2][3];
    double before[2][3];
    for (int k = 0; k < 2; k++) {
        draw_point(source, seen[k]);
        move_back(truth, seen[k], before[k]);
        if (is_wrong) {
            draw_point(source, seen[k]);
        }
    }
    if (kind == RAYGEM_RELATIVE_POSE) {
        aim(source, camera, before[0], row);
    } else {
        memcpy(row, before, (width_of(kind) - 6) * sizeof *row);
    }
    aim(source, camera, seen[0], row + width_of(kind) - 6);
    if (kind == RAYGEM_ABSOLUTE_POSE) {
        memcpy(row + 12, before, sizeof before);
        aim(source, camera, seen[1], row + 18);
    }
}

static void *zeros(size_t count, size_t size) {
    void *array = calloc(count, size);
    if (array == NULL) {
        abort();
    }
    return array;
}

rig_batch make_rig_batch(rig_plan plan) {
    const size_t width = width_of(plan.kind);
    const size_t step = plan.kind == RAYGEM_ABSOLUTE_POSE ? 2 : 1;
    /* The last line may have a ray too many. */
    const rig_batch batch = {plan,
                             zeros(plan.problem_count * plan.row_count + 1, width * sizeof(double)),
                             zeros(plan.problem_count + 1, sizeof(size_t)),
                             zeros(plan.problem_count, sizeof(raygem_pose)),
                             zeros(plan.problem_count, sizeof(raygem_pose_result))};
    random_source source = {plan.seed};
    for (size_t problem = 0; problem < plan.problem_count; problem++) {
        raygem_pose *truth = &batch.truths[problem];
        random_rotation(&source, truth->rotation);
        random_normals(&source, 1, 3, truth->translation);
        /* The share is exact, and the wrong matches lie elsewhere in each problem. */
        double wrong_left = plan.wrong_share * (double)plan.row_count;
        for (size_t i = 0; i < plan.row_count; i += step) {
            const int is_wrong =
                random_between(&source, 0, (double)(plan.row_count - i)) < wrong_left;
            wrong_left -= is_wrong ? (double)step : 0;
            make_match(&source, plan.kind, truth, is_wrong,
                       batch.rows + (batch.offsets[problem] + i) * width);
        }
        batch.offsets[problem + 1] = batch.offsets[problem] + plan.row_count;
    }
    return batch;
}

void free_rig_batch(const rig_batch *batch) {
    free(batch->rows);
    free(batch->offsets);
    free(batch->truths);
    free(batch->results);
}

raygem_error solve_rig_batch(const rig_batch *batch, size_t first, size_t count,
                             const raygem_pose_options *options) {
    const raygem_pose_kind kind = batch->plan.kind;
    return (kind == RAYGEM_RELATIVE_POSE   ? raygem_relative_poses
            : kind == RAYGEM_ABSOLUTE_POSE ? raygem_absolute_poses
                                           : raygem_point_poses)(
        batch->rows, batch->offsets + first, count, options, batch->results + first, NULL);
}

size_t count_solved(const rig_batch *batch) {
    size_t solved = 0;
    for (size_t i = 0; i < batch->plan.problem_count; i++) {
        const raygem_pose *found = &batch->results[i].pose;
        const raygem_pose *truth = &batch->truths[i];
        solved += batch->results[i].status == RAYGEM_POSE_OK &&
                  distance_between(found->rotation, truth->rotation, 9) < 0.01 &&
                  distance_between(found->translation, truth->translation, 3) < 0.1;
    }
    return solved;
}

size_t count_samples(const rig_batch *batch) {
    size_t samples = 0;
    for (size_t i = 0; i < batch->plan.problem_count; i++) {
        samples += batch->results[i].iterations;
    }
    return samples;
}
