#include "chance.h"

#include "pose/scalar.h"
#include "pose/select.h"

enum { TRIAL_COUNT = 128, ENOUGH_HITS = 6 };

/* The share of trials within an angle. Where too few are to be counted, the angle is widened until
 * enough are, and the share is scaled back. The trials repeat if fewer are `possible`. */
static double share_within(double *squared_misses, double possible, double angle_rad) {
    const size_t enough = (size_t)(ENOUGH_HITS * clamp(TRIAL_COUNT / possible, 1, 8));
    const size_t hits = count_within(squared_misses, TRIAL_COUNT, angle_rad);
    if (hits >= enough) {
        return (double)hits / TRIAL_COUNT;
    }
    const double widened = sqrt(raygem_select(squared_misses, TRIAL_COUNT, enough - 1));
    return (double)enough / TRIAL_COUNT * angle_rad / minimum(widened, M_PI_2);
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
    double columns[RAYGEM_ROW_SIZE][TRIAL_COUNT];
    double possible = 0;
    for (size_t i = 0, row = 0; i < TRIAL_COUNT; i++, row = row + 1 < rows->count ? row + 1 : 0) {
        const size_t stranger = draw_stranger(p, row);
        for (size_t j = 0; j < RAYGEM_ROW_SIZE; j++) {
            columns[j][i] = rows->columns[j * rows->stride + (j < 6 ? row : stranger)];
        }
        possible += i == row ? (double)stranger_count(p, row) : 0;
    }
    const lane_columns mismatched = {rows->kind->id, TRIAL_COUNT, TRIAL_COUNT, columns};
    double misses[TRIAL_COUNT];
    p->exact.passes->squared_misses(&mismatched, pose, misses);
    return share_within(misses, possible, p->threshold_rad);
}

/* Wrong matches are as dense just outside the threshold as inside it. */
static double share_of_near_misses(const pose_problem *p) {
    const size_t count = p->rows.count;
    const size_t band = count_within(p->misses, count, 12 * p->threshold_rad) -
                        count_within(p->misses, count, 2 * p->threshold_rad);
    return (double)band / (10 * (double)count);
}

double raygem_chance_of_fitting(pose_problem *p, const raygem_pose *pose) {
    return maximum(share_of_mismatches(p, pose), share_of_near_misses(p));
}

/* The squared difference between the misses of a segment's two ends, for the line of `line_row`. */
static double misalignment(const pose_problem *p, mat3 rotation, size_t segment, size_t line_row) {
    const row_table table = {p->rows.columns, p->rows.stride};
    const uint32_t *ends = p->groups.members + p->groups.first[segment];
    const vec3 end = splat_row(table, ends[0]).direction2;
    const vec3 line = apply(rotation, splat_row(table, line_row).direction1);
    double widest = 0;
    for (size_t i = 1; i < p->groups.size[segment] && i < 16; i++) {
        widest =
            maximum(widest, square(dot(cross(end, splat_row(table, ends[i]).direction2), line)));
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
        mismatched[i] = misalignment(p, rotation, g->group_of[row], draw_stranger(p, row));
        if (p->misses[row] > square(4 * p->threshold_rad)) {
            outliers++;
            aligned_outliers +=
                misalignment(p, rotation, g->group_of[row], row) < square(angle_rad);
        }
    }
    const double possible = (double)g->usable_count * (double)(g->count - 1);
    return maximum(share_within(mismatched, possible, angle_rad),
                   aligned_outliers / (outliers + 1));
}
