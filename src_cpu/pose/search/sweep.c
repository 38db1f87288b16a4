#include "sweep.h"

#include "pose/prepare/row_access.h"

/* Bins of s / (1 + s): under a percent wide near s = 1, and ten percent at 50 or a fiftieth. */
enum { BINS = 512 };

static size_t bin_of(float squeezed) { return (size_t)(int)(squeezed * (BINS - 0.01F)); }

static void count_votes(const pose_problem *p, const float *low, const float *high, float *votes) {
    float starts[BINS] = {0};
    float ends[BINS] = {0};
    float running = 0;
    for (size_t i = 0; i < p->rows.count; i++) {
        starts[bin_of(low[i])] += p->weights[i];
        ends[bin_of(high[i])] += p->weights[i];
        running += (float)(high[i] < low[i]) * p->weights[i];
    }
    for (size_t bin = 0; bin < BINS; bin++) {
        votes[bin] = running + starts[bin];
        running += starts[bin] - ends[bin];
    }
}

/* The best bin that a dip sets apart from `here`, or that is simply better. 0 if there is none. */
static size_t other_peak(const float *votes, size_t here) {
    const float margin = 3;
    size_t peak = 0;
    float most = 0;
    for (int step = -1; step <= 1; step += 2) {
        float dip = votes[here];
        for (size_t bin = here; bin > 1 && bin < BINS - 1; bin += (size_t)step) {
            dip = votes[bin] < dip ? votes[bin] : dip;
            const float needed = dip + margin + (float)LISTED_SHARE * (votes[here] - dip);
            if (votes[bin] > most && votes[bin] >= needed) {
                most = votes[bin];
                peak = bin;
            }
        }
    }
    return peak;
}

void raygem_sweep_length(pose_problem *p, shortlist *found) {
    const raygem_pose leader = found->entries[0].pose;
    if (p->rows.central || p->rows.count - count_within(&p->fast, p->misses, 1) < 3) {
        return;
    }
    const vec3 baseline = main_baseline(p, &leader);
    const double length = length_of(baseline);
    if (!(length > 0)) {
        return;
    }
    const double unit = clamp(length, 0.25, 16);
    const vec3 at_rest = subtract(vec3_at(leader.translation), baseline);
    const raygem_pose start = with_translation(&leader, at_rest);
    double step[3];
    put_vec3(step, scaled(unit / length, baseline));
    p->fast.routines->pairs->lengths(&p->fast.rows, &start, step, widened(p, 1.5), p->other_misses,
                                     p->trust);
    float votes[BINS];
    count_votes(p, p->other_misses, p->trust, votes);
    const size_t peak =
        other_peak(votes, (size_t)clamp(BINS * length / (unit + length), 2, BINS - 2));
    if (peak > 0) {
        const double s = ((double)peak + 0.5) / (BINS - (double)peak - 0.5);
        raygem_optimise_and_list(
            p, with_translation(&leader, add_scaled(at_rest, s, vec3_at(step))), found);
    }
}
