#include "consensus.h"

#include "prepare/row_access.h"
#include "select.h"

/* The share of `count` trials that miss by less than 1. Where too few do to be counted, the angle
 * is widened until enough do, and the share is scaled back. The trials repeat if fewer are
 * `possible`. */
static double share_within(double *squared_misses, size_t count, double possible, double angle_rad,
                           int dimensions) {
    const double trials = (double)count;
    const size_t enough =
        (size_t)clamp(FEWEST_HITS * trials / possible, COUNTED_SHARE * trials, trials / 2);
    size_t hits = 0;
    for (size_t i = 0; i < count; i++) {
        hits += squared_misses[i] < 1;
    }
    if (hits >= enough) {
        return (double)hits / trials;
    }
    const double widening =
        minimum(sqrt(raygem_select(squared_misses, count, enough - 1)), M_PI_2 / angle_rad);
    return (double)enough / trials / (dimensions == 1 ? widening : square(widening));
}

/* Rows whose second ray would make a wrong match: those of the same camera pair if there are any,
 * and otherwise those of all other groups. */
static int mismatches_within(const pose_problem *p, size_t group) {
    const size_t size = p->groups.size[group];
    return size == p->rows.count || (p->kind->grouping != BY_LINE && size > 1);
}

static size_t stranger_count(const pose_problem *p, size_t row) {
    const size_t group = p->groups.group_of[row];
    const size_t size = p->groups.size[group];
    return mismatches_within(p, group) ? size - 1 : p->rows.count - size;
}

static size_t draw_stranger(const pose_problem *p, size_t row, random_bits *random) {
    const row_groups *g = &p->groups;
    const size_t group = g->group_of[row];
    const size_t first = g->first[group];
    const size_t drawn = random_below(random, stranger_count(p, row));
    if (mismatches_within(p, group)) {
        const size_t other = g->members[first + drawn];
        return other == row ? g->members[first + g->size[group] - 1] : other;
    }
    return g->members[drawn < first ? drawn : drawn + g->size[group]];
}

double raygem_chance_of_fitting(const pose_problem *p, const measured_pose *m) {
    const working_columns *rows = &p->rows;
    const int is_close = count_within(&p->fast, m->misses, 1) < FEW_INLIERS;
    const size_t count = is_close ? MOST_MISMATCHES : MISMATCHES;
    random_bits random = {~p->call->options.seed};
    double trials[MOST_MISMATCHES];
    double possible = 0;
    for (size_t first = 0, row = 0; first < count; first += MISMATCHES) {
        double columns[COLUMN_COUNT][MISMATCHES];
        for (size_t i = 0; i < MISMATCHES; i++, row = row + 1 < rows->count ? row + 1 : 0) {
            const size_t stranger = draw_stranger(p, row, &random);
            for (size_t j = 0; j < COLUMN_COUNT; j++) {
                columns[j][i] = rows->columns[j * rows->stride + (j < 6 ? row : stranger)];
            }
            possible += first + i == row ? (double)stranger_count(p, row) : 0;
        }
        const lane_columns mismatched = {p->kind->id, MISMATCHES, MISMATCHES, columns};
        float misses[MISMATCHES];
        p->exact.passes->misses(&mismatched, &m->pose, p->threshold_rad, misses);
        for (size_t i = 0; i < MISMATCHES; i++) {
            trials[first + i] = misses[i];
        }
    }
    const int dimensions = p->kind->miss_dimensions;
    const double measured = share_within(trials, count, possible, p->threshold_rad, dimensions);
    /* A handful of rows cannot show how wrong matches scatter. The corners of a small marker would
     * fit each other's points far more often than wrong keypoints do. */
    return (double)rows->count < SMALL_CONSENSUS
               ? minimum(measured, pow(LEAST_SCATTER, -dimensions))
               : measured;
}

/* The squared difference between the misses of a segment's two ends, for the line of `line_row`. */
static double misalignment(const pose_problem *p, mat3 rotation, size_t segment, size_t line_row) {
    const uint32_t *ends = p->groups.members + p->groups.first[segment];
    const vec3 end = row_at(p, ends[0]).direction2;
    const vec3 line = apply(rotation, row_at(p, line_row).direction1);
    double widest = 0;
    for (size_t i = 1; i < smaller(p->groups.size[segment], PROBED_INLIERS); i++) {
        widest = maximum(widest, square(dot(cross(end, row_at(p, ends[i]).direction2), line)));
    }
    return widest;
}

/* The chance that a wrong line, passing one end of a segment, passes the other within `angle_rad`.
 * It is high for short segments, and in buildings, where many lines are parallel. */
static double chance_of_aligning(const pose_problem *p, const measured_pose *m, double angle_rad) {
    const row_groups *g = &p->groups;
    const mat3 rotation = mat3_at(m->pose.rotation);
    random_bits random = {~p->call->options.seed};
    double mismatched[MISMATCHES];
    double outliers = 0;
    double aligned_outliers = 0;
    for (size_t i = 0; i < MISMATCHES; i++) {
        const size_t row = g->members[random_below(&random, g->usable_rows)];
        const size_t stranger = draw_stranger(p, row, &random);
        mismatched[i] = misalignment(p, rotation, g->group_of[row], stranger) / square(angle_rad);
        if (m->misses[row] > square(WIDEST_CUT)) {
            outliers++;
            aligned_outliers +=
                misalignment(p, rotation, g->group_of[row], row) < square(angle_rad);
        }
    }
    const double possible = (double)g->usable_count * (double)(g->count - 1);
    return maximum(share_within(mismatched, MISMATCHES, possible, angle_rad, 1),
                   aligned_outliers / (outliers + 1));
}

static double log_choices(double count, double chosen) {
    int sign;
    return lgamma_r(count + 1, &sign) - lgamma_r(chosen + 1, &sign) -
           lgamma_r(maximum(count - chosen, 0) + 1, &sign);
}

/* After Moisan and Stival (IJCV 2004): the number of samples, times the binomial chance that so
 * many of the other draws fit. The tail's terms fall at least as fast as its first two do. */
int raygem_beats_chance(double inliers, double count, double sample, double chance, double level) {
    const double others = inliers - sample;
    const double outliers = maximum(count - inliers, 0);
    const double fall = outliers * chance / ((others + 1) * (1 - chance));
    if (others < 0.5 || !(fall < 1)) {
        return 0;
    }
    return log_choices(inliers + outliers, sample) + log_choices(others + outliers, others) +
               others * log(chance) + outliers * log1p(-chance) - log1p(-fall) <
           log(level);
}

size_t raygem_fewest_witnesses(size_t outliers, double chance) {
    size_t witnesses = 2 + (size_t)(chance * (double)outliers);
    while (witnesses < outliers + 2 &&
           !raygem_beats_chance((double)witnesses, (double)(witnesses + outliers), 1, chance,
                                FALSE_WITNESSES)) {
        witnesses += 1 + witnesses / 8;
    }
    return witnesses;
}

static int has_segments(const pose_problem *p) {
    return p->kind->grouping == BY_LINE && are_mostly_usable(&p->groups, p->rows.count);
}

/* How many rows, or segments, some pose fits whatever they hold. */
static double minimal_sample_of(const pose_problem *p) {
    return has_segments(p) ? 3 : (POSE_FREEDOMS - p->rows.central) / p->kind->miss_dimensions;
}

typedef struct draw_count {
    double distinct; /* rows that share no keypoint within a camera pair */
    double tracks;   /* rows that share no ray or world point, in whichever cameras */
    double draws;    /* tracks that do not lie in one patch either */
} draw_count;

/* A track that is entered for a times b camera pairs fixes the length, but is one draw of chance:
 * each of its rows counts 1 / (a b). So are ray pairs that lie close together in both frames, since
 * a matcher that takes one window for another does so with all of its corners. */
static draw_count count_draws(const pose_problem *p, const size_t *rows, size_t count) {
    const size_t first_half = p->kind->has_two_rays ? 3 : 0;
    const float second_size = (float)square(keypoint_size(p));
    const float first_size = p->kind->has_two_rays ? second_size : FLT_MIN;
    const float patch_size =
        p->kind->has_two_rays ? (float)square(minimum(PATCH_RAD, widened(p, PATCH_THRESHOLDS))) : 0;
    float halves[6][COMPARED_INLIERS];
    uint32_t groups[COMPARED_INLIERS];
    for (size_t i = 0; i < count; i++) {
        groups[i] = p->groups.group_of[rows[i]];
        for (size_t j = 0; j < 6; j++) {
            halves[j][i] = p->floats[(j < 3 ? first_half + j : 6 + j) * p->rows.stride + rows[i]];
        }
    }
    draw_count found = {0};
    const size_t probed = smaller(count, FEW_INLIERS);
    const double stands_for = (double)count / (double)probed;
    for (size_t a = 0; a < probed; a++) {
        int firsts = 0, seconds = 0, both = 0, in_pair = 0, in_patch = 0;
        for (size_t b = 0; b < count; b++) {
            float apart[2] = {0, 0};
            for (size_t j = 0; j < 6; j++) {
                apart[j / 3] += (halves[j][a] - halves[j][b]) * (halves[j][a] - halves[j][b]);
            }
            const int first = apart[0] < first_size, second = apart[1] < second_size;
            firsts += first;
            seconds += second;
            both += first & second;
            in_pair += (first | second) & (groups[a] == groups[b]);
            in_patch += (apart[0] < patch_size) & (apart[1] < patch_size);
        }
        const double track_size = (double)firsts * seconds / both;
        found.distinct += stands_for / in_pair;
        found.tracks += stands_for / track_size;
        found.draws += stands_for / maximum(track_size, in_patch);
    }
    return found;
}

/* Each of a keypoint's wrong matches is a try at it, so all of them count among the tries. Where
 * the inliers come in tracks of several rows, so do the outliers, and fewer make a sample. */
static int rows_beat_chance(const pose_problem *p, const float *misses, float limit, double chance,
                            double level) {
    const double sample = minimal_sample_of(p);
    uint32_t outliers = 0;
    for (size_t i = 0; i < p->rows.count; i++) {
        outliers += (p->weights[i] > 0) & !(misses[i] < limit);
    }
    const double at_least = weight_within(p, p->weights, misses, limit) / LONGEST_TRACK;
    if (at_least >= SMALL_CONSENSUS &&
        raygem_beats_chance(at_least, at_least + outliers / LONGEST_TRACK, sample, chance, level)) {
        return 1;
    }
    size_t rows[COMPARED_INLIERS];
    const size_t count = first_rows_within(p, misses, limit, COMPARED_INLIERS, rows);
    if ((double)count <= sample) {
        return 0;
    }
    const draw_count found = count_draws(p, rows, count);
    const double track = maximum(round(found.distinct / found.tracks), 1);
    const double inliers = count < COMPARED_INLIERS
                               ? found.draws
                               : weight_within(p, p->weights, misses, limit) / track;
    const double tries = inliers + outliers / track;
    /* Real mistakes are not random: any plane of a mirrored map fits, for one. */
    return inliers + 0.5 >= minimum(SMALL_CONSENSUS, LEAST_SMALL_SHARE * tries) &&
           raygem_beats_chance(inliers, tries, track > 1 ? minimum(sample, TRACK_SAMPLE) : sample,
                               chance, level);
}

/* The two rays of a segment are not independent: when one end fits, the other often does. So they
 * count once, and only together. */
static int segments_beat_chance(const pose_problem *p, const measured_pose *m, float limit,
                                double chance, double level) {
    const row_groups *g = &p->groups;
    double fitting = 0;
    for (size_t group = 0; group < g->count; group++) {
        size_t within = 0;
        float weight = 0;
        for (const uint32_t *row = g->members + g->first[group];
             row < g->members + g->first[group] + g->size[group]; row++) {
            within += m->misses[*row] < limit;
            weight += m->misses[*row] < limit ? p->weights[*row] : 0;
        }
        fitting +=
            within >= 2 && 2 * within >= g->size[group] ? fmin(weight / WHOLE_SEGMENT, 1) : 0;
    }
    const double count = (double)g->usable_count;
    return fitting > 3 &&
           (raygem_beats_chance(fitting, count, 3, chance, level) ||
            raygem_beats_chance(fitting, count, 3,
                                chance * chance_of_aligning(p, m, widened(p, 2 * sqrtf(limit))),
                                level));
}

/* A matcher's first wrong ray pairs are not as random as mismatched rows: it takes one window for
 * another. Those that a looser matcher adds are. */
static double with_margin(const pose_problem *p, double chance) {
    const double misled = p->kind->has_two_rays * minimum(MISLED_ROWS / (double)p->rows.count, 1);
    return (1 + misled) * chance / (1 + misled * chance);
}

/* Few inliers can be convincing if they fit much better than the threshold asks. So it is halved
 * again and again, and each try gets half of the false alarms that are left to spend. */
int raygem_has_consensus(const pose_problem *p, const measured_pose *m, double chance) {
    for (int halvings = 0; halvings <= MOST_HALVINGS && chance < LIKELIEST_FIT; halvings++) {
        const float limit = ldexpf(1, -2 * halvings);
        const double chance_there =
            ldexp(with_margin(p, chance), -halvings * p->kind->miss_dimensions);
        const double level = ldexp(FALSE_ALARMS, -1 - halvings);
        if (has_segments(p) ? segments_beat_chance(p, m, limit, chance_there, level)
                            : rows_beat_chance(p, m->misses, limit, chance_there, level)) {
            return 1;
        }
    }
    return 0;
}

/* A line counts as fitting with two of its rows, or with half of them if that is more. */
static double share_that_makes_lines_fit(const row_groups *lines) {
    size_t needed = 0;
    for (size_t line = 0; line < lines->count; line++) {
        const size_t size = lines->size[line];
        needed += size > 2 ? (size + 1) / 2 : size / 2 * 2;
    }
    return (double)needed / (double)lines->usable_rows;
}

double raygem_least_passing_share(const pose_problem *p, double chance) {
    const double count = (double)(has_segments(p) ? p->groups.usable_count : p->rows.count);
    const double sample = minimal_sample_of(p);
    /* A wrong pose may be one that nearly anything fits, which says nothing of the true one. */
    chance = minimum(chance, pow(USUAL_CHANCE * p->threshold_rad, p->kind->miss_dimensions));
    /* Both ends of a segment fit at best independently. */
    const double least_chance = has_segments(p) ? square(chance) : with_margin(p, chance);
    const double level = FALSE_ALARMS / 2;
    double fails = sample;
    double passes = count;
    while (passes - fails > 1) {
        const double middle = floor((fails + passes) / 2);
        *(raygem_beats_chance(middle, count, sample, least_chance, level) ? &passes : &fails) =
            middle;
    }
    return (has_segments(p) ? share_that_makes_lines_fit(&p->groups) : 1) * passes / count;
}
