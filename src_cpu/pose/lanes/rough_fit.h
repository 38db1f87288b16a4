/* Whether rows are inliers, as far as float can tell: squared_miss() with bounds on its rounding.
 *
 * Let a row's reach be |o1| + |o2| + |t|. Counting the roundings bounds the error e of its
 * baseline, and of the baseline's products with unit vectors, by 17 FLT_EPSILON of the reach. Then
 * a depth is off by at most 3 e, the slope by 8 e times the reach, and the squared gap by s times
 * itself plus (1 + 1 / s) e², for any share s. */
#ifndef RAYGEM_SRC_POSE_LANES_ROUGH_FIT_H
#define RAYGEM_SRC_POSE_LANES_ROUGH_FIT_H

#include "common.h"

static const float rounding = 20 * FLT_EPSILON; /* e, as a share of the reach */
static const float gap_share = 1.0F / 256;      /* s */

/* The bounds need a rotation, which equals its cofactors. It may differ from them by this. */
static const float most_defect = 2e-6F;

/* Float is sure of no inlier at a finer threshold, so this may stand in for any such. */
static const float finest_threshold = 1e-9F;

/* The answer to a test, as signs: negative for yes. A processor has more units that add, and that
 * join signs, than units that compare. What holds surely also holds maybe. */
typedef struct rough_answer {
    lane_bits surely, maybe;
} rough_answer;

RAYGEM_INLINE rough_answer is_negative_between(lane low, lane high) {
    return (rough_answer){(lane_bits)high, (lane_bits)low};
}

/* What the tests need of a row's threshold T. */
typedef struct rough_limits {
    lane limit;                       /* T² */
    lane margin;                      /* of the gap's excess over T² slopes, for a reach of 1 */
    lane low_weight, high_weight;     /* about 1 / T² + 2 */
    lane low_parallel, high_parallel; /* about 2 T², which the rays' squared difference may have */
} rough_limits;

RAYGEM_INLINE lane margin_at(lane limit) {
    return rounding * ((1 + 1 / gap_share) * rounding + 8 * limit);
}

RAYGEM_INLINE rough_limits limits_at(lane threshold) {
    const lane limit = square(threshold);
    const lane weight = 1 / limit + 2;
    const lane margin_behind = rounding * (3 * threshold + 8 * limit + rounding);
    return (rough_limits){limit,
                          margin_at(limit),
                          (1 - gap_share) * weight,
                          (1 + gap_share) * weight,
                          2 * (limit - margin_behind),
                          2 * (limit + margin_behind)};
}

/* Two rays fit if they meet in front, or if they lie behind and are nearly parallel. */
RAYGEM_INLINE rough_answer do_rays_fit(rough_answer meet, rough_answer behind,
                                       lane squared_difference, const rough_limits *row_limits) {
    const rough_answer parallel =
        is_negative_between(squared_difference - row_limits->high_parallel,
                            squared_difference - row_limits->low_parallel);
    return (rough_answer){(meet.surely | behind.surely) & (parallel.surely | ~behind.maybe),
                          (meet.maybe & ~behind.surely) | (parallel.maybe & behind.maybe)};
}

RAYGEM_INLINE rough_answer do_rows_fit(raygem_pose_kind kind, motion m, match row, lane reach,
                                       const rough_limits *row_limits) {
    const crossing c = crossing_of(kind, m, row);
    const lane gap = squared_gap(kind, c);
    const lane allowed = row_limits->limit * c.slope;
    const lane margin = row_limits->margin * square(reach);
    const rough_answer meet = is_negative_between((1 - gap_share) * gap - (allowed + margin),
                                                  (1 + gap_share) * gap - (allowed - margin));
    const lane depth = least_depth(kind, c);
    const lane depth_error = (3 * rounding) * reach;
    const rough_answer behind = is_negative_between(depth - depth_error, depth + depth_error);
    if (kind != RAYGEM_RELATIVE_POSE) {
        return (rough_answer){meet.surely & ~behind.maybe, meet.maybe & ~behind.surely};
    }
    const vec3 difference = subtract(c.first, c.second);
    return do_rays_fit(meet, behind, dot(difference, difference), row_limits);
}

/* Two cameras under a pose, in units of their baseline. */
typedef struct camera_pair {
    vec3 heading;
    lane error;  /* e */
    lane margin; /* of the excess over T², for the least T */
} camera_pair;

/* A baseline that is lost in rounding gets an error of 1, which leaves all rows in doubt. */
RAYGEM_INLINE camera_pair camera_pair_of(vec3 baseline, lane reach, lane least_threshold) {
    const lane per_length = 1 / maximum(square_root(dot(baseline, baseline)), rounding * reach);
    const lane limit = square(least_threshold);
    return (camera_pair){scaled(per_length, baseline), rounding * reach * per_length,
                         margin_at(limit) / limit * square(reach * per_length)};
}

/* As do_rows_fit(), in half the arithmetic. With the residual r, the slope is 2 less 2 r² and the
 * squares of both `along`. The cosine is 1 less half the squared difference, which takes the
 * error of a depth up to 5 e. */
RAYGEM_INLINE rough_answer do_rows_of_pair_fit(mat3 rotation, camera_pair pair, match row,
                                               const rough_limits *row_limits) {
    const vec3 first = row.direction1;
    const vec3 second = row.direction2;
    const vec3 difference =
        vec3_of(add_dot(-second.x, rotation.x, first), add_dot(-second.y, rotation.y, first),
                add_dot(-second.z, rotation.z, first));
    const lane along_difference = dot(pair.heading, difference);
    const lane along_second = dot(pair.heading, second);
    const lane along_first = along_difference + along_second;
    const lane gap = square(dot(difference, cross(second, pair.heading)));
    const lane allowed = 2 - square(along_second) - square(along_first);
    const rough_answer meet =
        is_negative_between(row_limits->low_weight * gap - (allowed + pair.margin),
                            row_limits->high_weight * gap - (allowed - pair.margin));

    const lane squared_difference = dot(difference, difference);
    const lane twice_depth = squared_difference * minimum(along_first, -along_second) -
                             (along_difference + along_difference);
    const rough_answer behind =
        is_negative_between(twice_depth - 10 * pair.error, twice_depth + 10 * pair.error);
    return do_rays_fit(meet, behind, squared_difference, row_limits);
}

#endif
