/* The passes that make columns and keys of the caller's rows. */
#include "given_rows.h"
#include "pose/tuning.h"

typedef uint64_t hashes __attribute__((vector_size(RAYGEM_LANE_BYTES)));

static size_t first_invalid(given_rows given) {
    for (size_t i = 0; i < given.count; i += LANE_COUNT) {
        const match m = rays_from(&given, i);
        const vec3 zeros = add(add(scaled(splat(0), m.origin1), scaled(splat(0), m.direction1)),
                               add(scaled(splat(0), m.origin2), scaled(splat(0), m.direction2)));
        mask valid = equal(zeros.x + zeros.y + zeros.z, splat(0)) &
                     greater(largest_of_vec3(m.direction2), splat(0));
        if (has_first_direction(&given)) {
            valid &= greater(largest_of_vec3(m.direction1), splat(0));
        }
        if (!all_lanes(valid)) {
            return i + (size_t)__builtin_ctz(lanes_set(invert(valid)));
        }
    }
    return given.count;
}

RAYGEM_INLINE vec3 unit_direction(vec3 v) {
    const lane squared = dot(v, v);
    const mask moderate = greater(squared, splat(1e-200)) & less(squared, splat(1e200));
    const vec3 unit = scaled(1 / square_root(squared), v);
    if (all_lanes(moderate)) {
        return unit;
    }
    const lane largest = largest_of_vec3(v);
    return pick_vec3(moderate, unit,
                     normalized(vec3_of(v.x / largest, v.y / largest, v.z / largest)));
}

RAYGEM_INLINE void put_in_columns(double *to, size_t stride, vec3 v) {
    memcpy(to, &v.x, sizeof v.x);
    memcpy(to + stride, &v.y, sizeof v.y);
    memcpy(to + 2 * stride, &v.z, sizeof v.z);
}

RAYGEM_INLINE vec3 vec3_in_columns(const double *from, size_t stride) {
    return vec3_of(lane_at(from), lane_at(from + stride), lane_at(from + 2 * stride));
}

static void load(given_rows given, double *columns, size_t stride) {
    for (size_t i = 0; i < given.count; i += LANE_COUNT) {
        const match m = rays_from(&given, i);
        put_in_columns(columns + i, stride, m.origin1);
        put_in_columns(columns + 3 * stride + i, stride,
                       has_first_direction(&given) ? unit_direction(m.direction1) : m.direction1);
        put_in_columns(columns + 6 * stride + i, stride, m.origin2);
        put_in_columns(columns + 9 * stride + i, stride, unit_direction(m.direction2));
    }
}

RAYGEM_INLINE lane finite_difference(lane a, double b) {
    return clamp(a - b, splat(-DBL_MAX), splat(DBL_MAX));
}

/* An origin that lies too far is drawn in along its direction, so a point at infinity is still seen
 * where it was. */
static void move(double *columns, size_t stride, size_t count, const double *centre,
                 double per_unit) {
    for (size_t i = 0; i < count; i += LANE_COUNT) {
        const vec3 origin = vec3_in_columns(columns + i, stride);
        const vec3 offset =
            vec3_of(finite_difference(origin.x, centre[0]), finite_difference(origin.y, centre[1]),
                    finite_difference(origin.z, centre[2]));
        const lane largest = largest_of_vec3(offset);
        lane factor = splat(per_unit);
        if (any_lane(greater(largest * per_unit, splat(FARTHEST_ORIGIN)))) {
            factor = minimum(FARTHEST_ORIGIN / largest, factor);
        }
        put_in_columns(columns + i, stride, scaled(factor, offset));
    }
}

static void narrow(const double *column, size_t count, float *to) {
    for (size_t i = 0; i < count; i += LANE_COUNT) {
        const floats narrowed = __builtin_convertvector(lane_at(column + i), floats);
        memcpy(to + i, &narrowed, sizeof narrowed);
    }
}

RAYGEM_INLINE hashes rotated(lane a, int bits) {
    return (hashes)a << bits | (hashes)a >> (64 - bits);
}

/* Round numbers differ in their top bits and cells in their last, so the rotations keep the three
 * apart. Adding a rounding of zero turns -0 into 0. */
RAYGEM_INLINE hashes with_vec3(hashes hash, vec3 v, double rounding) {
    hash ^= (hashes)(v.x + rounding) + rotated(v.y + rounding, 21) + rotated(v.z + rounding, 42);
    hash = (hash ^ hash >> 32) * UINT64_C(0xbf58476d1ce4e5b9);
    return hash ^ hash >> 29;
}

static void hash_rows(given_rows given, uint64_t *keys) {
    for (size_t i = 0; i < given.count; i += LANE_COUNT) {
        const match m = numbers_from(&given, i);
        const hashes none = {0};
        const hashes first = with_vec3(with_vec3(none, m.origin1, 0), m.direction1, 0);
        const hashes hash = with_vec3(with_vec3(first, m.origin2, 0), m.direction2, 0);
        memcpy(keys + i, &hash, sizeof hash);
    }
}

static void hash_columns(const double *columns, size_t stride, size_t count, double cell_size,
                         uint64_t *keys) {
    const lane per_cell = splat(cell_size > 0 ? 1 / cell_size : 1);
    const double rounding = cell_size > 0 ? 0x1.8p52 : 0;
    for (size_t i = 0; i < count; i += LANE_COUNT) {
        hashes hash;
        memcpy(&hash, keys + i, sizeof hash);
        hash = with_vec3(hash, scaled(per_cell, vec3_in_columns(columns + i, stride)), rounding);
        memcpy(keys + i, &hash, sizeof hash);
    }
}

const preparing_passes RAYGEM_ISA_SYMBOL(preparing_passes) = {
    first_invalid, load, move, narrow, hash_rows, hash_columns};
