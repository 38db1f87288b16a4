/* From the caller's rows into lanes of doubles, a row a lane. */
#ifndef RAYGEM_SRC_POSE_LANES_GIVEN_ROWS_H
#define RAYGEM_SRC_POSE_LANES_GIVEN_ROWS_H

#include "backend/pose_backend.h"
#include "row_lanes.h"

/* Numbers j and j + 1 of every second row. */
RAYGEM_INLINE lane pairs_of(const double *const *rows, ptrdiff_t j) {
#if RAYGEM_LANE_BYTES == 64
    lane pairs = _mm512_castpd128_pd512(_mm_loadu_pd(rows[0] + j));
    pairs = _mm512_insertf64x2(pairs, _mm_loadu_pd(rows[2] + j), 1);
    pairs = _mm512_insertf64x2(pairs, _mm_loadu_pd(rows[4] + j), 2);
    return _mm512_insertf64x2(pairs, _mm_loadu_pd(rows[6] + j), 3);
#elif RAYGEM_LANE_BYTES == 32
    return _mm256_loadu2_m128d(rows[2] + j, rows[0] + j);
#else
    return lane_at(rows[0] + j);
#endif
}

RAYGEM_INLINE void read_six(const double *const *rows, ptrdiff_t first, lane *numbers) {
    RAYGEM_UNROLL
    for (ptrdiff_t j = 0; j < 6; j += 2) {
        const lane even = pairs_of(rows, first + j);
        const lane odd = pairs_of(rows + 1, first + j);
#if RAYGEM_LANE_BYTES > 16
        numbers[j] = RAYGEM_X86(unpacklo)(even, odd);
        numbers[j + 1] = RAYGEM_X86(unpackhi)(even, odd);
#else
        numbers[j] = (lane){even[0], odd[0]};
        numbers[j + 1] = (lane){even[1], odd[1]};
#endif
    }
}

/* The first six numbers and the last six, which in a short row overlap. Spare lanes repeat the
 * last row. */
RAYGEM_INLINE match numbers_from(const given_rows *given, size_t first) {
    const double *rows[LANE_COUNT];
    RAYGEM_UNROLL
    for (size_t k = 0; k < LANE_COUNT; k++) {
        const size_t place = first + k < given->count ? first + k : given->count - 1;
        rows[k] = given->numbers + (given->order ? given->order[place] : place) * given->width;
    }
    lane numbers[RAYGEM_ROW_SIZE];
    read_six(rows, 0, numbers);
    read_six(rows, (ptrdiff_t)given->width - 6, numbers + 6);
    return match_at(numbers);
}

RAYGEM_INLINE int has_first_direction(const given_rows *given) {
    return given->width == RAYGEM_ROW_SIZE;
}

/* The directions still have any length. */
RAYGEM_INLINE match rays_from(const given_rows *given, size_t first) {
    match m = numbers_from(given, first);
    if (!has_first_direction(given)) {
        m.direction1 = vec3_of(splat(0), splat(0), splat(0));
    } else if (given->has_two_points) {
        m.direction1 = subtract(m.direction1, m.origin1);
    }
    return m;
}

#endif
