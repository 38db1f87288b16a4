/* The passes that only ray pairs have. */
#include "row_lanes.h"

static void put_parallaxes(const lane_columns *rows, const raygem_pose *pose, double threshold_rad,
                           float *misses) {
    const motion m = splat_pose(pose);
    const lane per_limit = splat_square(1 / threshold_rad);
    for (size_t i = 0; i < rows->count; i += LANE_COUNT) {
        const crossing c = crossing_of(RAYGEM_RELATIVE_POSE, m, rows_from(table_of(rows), i));
        put_floats(misses + i,
                   miss_behind(RAYGEM_RELATIVE_POSE, c) * sharpness_at(rows, i) * per_limit);
    }
}

RAYGEM_INLINE lane length_as_share(lane length) { return 1 - 1 / (1 + maximum(length, splat(0))); }

/* The residual is linear in s and its slope quadratic, so a row fits where a s² + 2 b s + c < 0. */
static void put_lengths(const lane_columns *rows, const raygem_pose *pose, const double *step,
                        double threshold_rad, float *low, float *high) {
    const motion m = splat_pose(pose);
    const vec3 h = splat_vec3(step);
    for (size_t i = 0; i < rows->count; i += LANE_COUNT) {
        crossing x = crossing_of(RAYGEM_RELATIVE_POSE, m, rows_from(table_of(rows), i));
        const lane limit = splat_square(threshold_rad) / sharpness_at(rows, i);
        const lane rate = dot(h, x.normal);
        const lane on_first = dot(h, x.first);
        const lane on_second = dot(h, x.second);
        const lane a =
            square(rate) - limit * (2 * dot(h, h) - square(on_first) - square(on_second));
        const lane b =
            rate * x.residual - limit * (2 * dot(h, x.baseline) - on_first * x.along_first -
                                         on_second * x.along_second);
        const lane c = square(x.residual) - limit * x.slope;
        const lane reach = square_root(maximum(b * b - a * c, splat(0)));
        const lane per_a = 1 / a;
        const mask is_interval = greater(a, splat(0));
        const lane typical = pick(is_interval, -b * per_a, splat(1));
        x.along_first += typical * on_first;
        x.along_second += typical * on_second;
        x.baseline_squared = splat(1);
        const mask ahead = meets_in_front(RAYGEM_RELATIVE_POSE, x);
        const lane from = length_as_share((-b - reach) * per_a);
        const lane to = length_as_share((reach - b) * per_a);
        const mask always = invert(is_interval) & equal(from, to);
        put_floats(low + i, only_where(ahead & invert(always), from));
        put_floats(high + i, only_where(ahead, pick(always, splat(1), to)));
    }
}

const pair_passes RAYGEM_ISA_SYMBOL(pair_passes) = {put_parallaxes, put_lengths};
