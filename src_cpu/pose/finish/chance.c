#include "chance.h"

#include "pose/prepare/row_access.h"
#include "pose/select.h"

enum { TRIAL_COUNT = 128, ENOUGH_HITS = 6 };

/* The share of trials that miss by less than 1. Where too few are to be counted, the angle is
 * widened until enough are, and the share is scaled back. The trials repeat if fewer are
 * `possible`. */
static double share_within(double *squared_misses, double possible, double angle_rad,
                           int dimensions) {
    const size_t enough = (size_t)(ENOUGH_HITS * clamp(TRIAL_COUNT / possible, 1, 8));
    size_t hits = 0;
    for (size_t i = 0; i < TRIAL_COUNT; i++) {
        hits += squared_misses[i] < 1;
    }
    if (hits >= enough) {
        return (double)hits / TRIAL_COUNT;
    }
    const double widening =
        minimum(sqrt(raygem_select(squared_misses, TRIAL_COUNT, enough - 1)), M_PI_2 / angle_rad);
    return (double)enough / TRIAL_COUNT / (dimensions == 1 ? widening : square(widening));
}

/* Rows whose second ray would make a wrong match: those of the same camera pair if there are any,
 * and otherwise those of all other groups. */
static int mismatches_within(const pose_problem *p, size_t group) {
    const size_t size = p->groups.size[group];
    return size == p->rows.count || (!p->rows.kind->groups_fit_together && size > 1);
}

static size_t stranger_count(const pose_problem *p, size_t row) {
    const size_t group = p->groups.group_of[row];
    const size_t size = p->groups.size[group];
    return mismatches_within(p, group) ? size - 1 : p->rows.count - size;
}

static size_t draw_stranger(pose_problem *p, size_t row) {
    const row_groups *g = &p->groups;
    const size_t group = g->group_of[row];
    const size_t first = g->first[group];
    const size_t drawn = random_below(&p->random, stranger_count(p, row));
    if (mismatches_within(p, group)) {
        const size_t other = g->members[first + drawn];
        return other == row ? g->members[first + g->size[group] - 1] : other;
    }
    return g->members[drawn < first ? drawn : drawn + g->size[group]];
}

static double share_of_mismatches(pose_problem *p, const raygem_pose *pose) {
    const working_columns *rows = &p->rows;
    double columns[COLUMN_COUNT][TRIAL_COUNT];
    double possible = 0;
    for (size_t i = 0, row = 0; i < TRIAL_COUNT; i++, row = row + 1 < rows->count ? row + 1 : 0) {
        const size_t stranger = draw_stranger(p, row);
        for (size_t j = 0; j < COLUMN_COUNT; j++) {
            columns[j][i] = rows->columns[j * rows->stride + (j < 6 ? row : stranger)];
        }
        possible += i == row ? (double)stranger_count(p, row) : 0;
    }
    const lane_columns mismatched = {p->kind->id, TRIAL_COUNT, TRIAL_COUNT, columns};
    float misses[TRIAL_COUNT];
    p->exact.passes->misses(&mismatched, pose, p->threshold_rad, misses);
    double trials[TRIAL_COUNT];
    for (size_t i = 0; i < TRIAL_COUNT; i++) {
        trials[i] = misses[i];
    }
    return share_within(trials, possible, p->threshold_rad, p->kind->miss_dimensions);
}

/* Wrong matches are as dense from 2 to 12 thresholds as they are within one. */
static double share_of_near_misses(const pose_problem *p) {
    const double band =
        weight_within(p, p->weights, p->misses, 144) - weight_within(p, p->weights, p->misses, 4);
    return band / (p->kind->miss_dimensions == 1 ? 10 : 140) / (double)p->rows.count;
}

double raygem_chance_of_fitting(pose_problem *p, const raygem_pose *pose) {
    return maximum(share_of_mismatches(p, pose), share_of_near_misses(p));
}

/* The squared difference between the misses of a segment's two ends, for the line of `line_row`. */
static double misalignment(const pose_problem *p, mat3 rotation, size_t segment, size_t line_row) {
    const uint32_t *ends = p->groups.members + p->groups.first[segment];
    const vec3 end = row_at(p, ends[0]).direction2;
    const vec3 line = apply(rotation, row_at(p, line_row).direction1);
    double widest = 0;
    for (size_t i = 1; i < p->groups.size[segment] && i < 16; i++) {
        widest = maximum(widest, square(dot(cross(end, row_at(p, ends[i]).direction2), line)));
    }
    return widest;
}

double raygem_chance_of_aligning(pose_problem *p, const raygem_pose *pose, double angle_rad) {
    const row_groups *g = &p->groups;
    const mat3 rotation = mat3_at(pose->rotation);
    double mismatched[TRIAL_COUNT];
    double outliers = 0;
    double aligned_outliers = 0;
    for (size_t i = 0; i < TRIAL_COUNT; i++) {
        const size_t row = g->members[random_below(&p->random, g->usable_rows)];
        mismatched[i] =
            misalignment(p, rotation, g->group_of[row], draw_stranger(p, row)) / square(angle_rad);
        if (p->misses[row] > 16) {
            outliers++;
            aligned_outliers +=
                misalignment(p, rotation, g->group_of[row], row) < square(angle_rad);
        }
    }
    const double possible = (double)g->usable_count * (double)(g->count - 1);
    return maximum(share_within(mismatched, possible, angle_rad, 1),
                   aligned_outliers / (outliers + 1));
}
