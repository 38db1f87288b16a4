/* Between plain arrays, at any alignment, and lanes. Include it after the kernel headers. */
#ifndef RAYGEM_SRC_CORRECTION_TRANSPOSE_H
#define RAYGEM_SRC_CORRECTION_TRANSPOSE_H

/* A tile is TILE consecutive entries of one matrix. A vector holds the tiles of matrices i,
 * i + TILE, i + 2 TILE..., so that transposing TILE vectors within each tile gives lanes. */
enum {
    TILE = RAYGEM_LANE_BITS == 64 && LANE_COUNT < 8 ? 2 : 4,
    MATRIX_BYTES = 36 * sizeof(real),
    ROTATION_BYTES = 9 * sizeof(real),
    TILE_STRIDE = TILE * MATRIX_BYTES
};

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (lane_bits){__VA_ARGS__})
#endif

#define LANES (RAYGEM_LANE_BYTES * 8 / RAYGEM_LANE_BITS)

/* Repeats a pattern over each tile. A(i) and B(i) index a tile of the first and second operand. */
#define ONE_TILE(base, i, j, k, l) (base) + (i), (base) + (j), (base) + (k), (base) + (l)
#if LANES == 16
#define EACH_TILE(...)                                                                             \
    ONE_TILE(0, __VA_ARGS__), ONE_TILE(4, __VA_ARGS__), ONE_TILE(8, __VA_ARGS__),                  \
        ONE_TILE(12, __VA_ARGS__)
#elif LANES == 8
#define EACH_TILE(...) ONE_TILE(0, __VA_ARGS__), ONE_TILE(4, __VA_ARGS__)
#else
#define EACH_TILE(...) ONE_TILE(0, __VA_ARGS__)
#endif
#define A(i) (i)
#define B(i) (LANES + (i))

RAYGEM_INLINE void transpose_tiles(const lane *in, lane *out) {
#if LANES == 2
    out[0] = SHUFFLE(in[0], in[1], A(0), B(0));
    out[1] = SHUFFLE(in[0], in[1], A(1), B(1));
#elif LANES == 4 && RAYGEM_LANE_BITS == 64
    out[0] = SHUFFLE(in[0], in[1], A(0), B(0), A(2), B(2));
    out[1] = SHUFFLE(in[0], in[1], A(1), B(1), A(3), B(3));
#elif RAYGEM_LANE_BITS == 64
    const lane even_01 = SHUFFLE(in[0], in[1], EACH_TILE(A(0), B(0), A(2), B(2)));
    const lane odd_01 = SHUFFLE(in[0], in[1], EACH_TILE(A(1), B(1), A(3), B(3)));
    const lane even_23 = SHUFFLE(in[2], in[3], EACH_TILE(A(0), B(0), A(2), B(2)));
    const lane odd_23 = SHUFFLE(in[2], in[3], EACH_TILE(A(1), B(1), A(3), B(3)));
    out[0] = SHUFFLE(even_01, even_23, EACH_TILE(A(0), A(1), B(0), B(1)));
    out[1] = SHUFFLE(odd_01, odd_23, EACH_TILE(A(0), A(1), B(0), B(1)));
    out[2] = SHUFFLE(even_01, even_23, EACH_TILE(A(2), A(3), B(2), B(3)));
    out[3] = SHUFFLE(odd_01, odd_23, EACH_TILE(A(2), A(3), B(2), B(3)));
#else
    const lane low_01 = SHUFFLE(in[0], in[1], EACH_TILE(A(0), B(0), A(1), B(1)));
    const lane high_01 = SHUFFLE(in[0], in[1], EACH_TILE(A(2), B(2), A(3), B(3)));
    const lane low_23 = SHUFFLE(in[2], in[3], EACH_TILE(A(0), B(0), A(1), B(1)));
    const lane high_23 = SHUFFLE(in[2], in[3], EACH_TILE(A(2), B(2), A(3), B(3)));
    out[0] = SHUFFLE(low_01, low_23, EACH_TILE(A(0), A(1), B(0), B(1)));
    out[1] = SHUFFLE(low_01, low_23, EACH_TILE(A(2), A(3), B(2), B(3)));
    out[2] = SHUFFLE(high_01, high_23, EACH_TILE(A(0), A(1), B(0), B(1)));
    out[3] = SHUFFLE(high_01, high_23, EACH_TILE(A(2), A(3), B(2), B(3)));
#endif
}

RAYGEM_INLINE lane load_tiles(const char *from) {
#if LANES == 16
    __m512 v = _mm512_castps128_ps512(_mm_loadu_ps((const void *)from));
    v = _mm512_insertf32x4(v, _mm_loadu_ps((const void *)(from + TILE_STRIDE)), 1);
    v = _mm512_insertf32x4(v, _mm_loadu_ps((const void *)(from + 2 * TILE_STRIDE)), 2);
    return _mm512_insertf32x4(v, _mm_loadu_ps((const void *)(from + 3 * TILE_STRIDE)), 3);
#elif LANES == 8 && RAYGEM_LANE_BITS == 64
    return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd((const void *)from)),
                              _mm256_loadu_pd((const void *)(from + TILE_STRIDE)), 1);
#elif RAYGEM_LANE_BYTES == 32
    return (lane)_mm256_loadu2_m128((const void *)(from + TILE_STRIDE), (const void *)from);
#else
    lane v;
    memcpy(&v, from, sizeof v);
    return v;
#endif
}

RAYGEM_INLINE void store_tiles(char *to, lane v) {
#if LANES == 16
    _mm_storeu_ps((void *)to, _mm512_castps512_ps128(v));
    _mm_storeu_ps((void *)(to + TILE_STRIDE), _mm512_extractf32x4_ps(v, 1));
    _mm_storeu_ps((void *)(to + 2 * TILE_STRIDE), _mm512_extractf32x4_ps(v, 2));
    _mm_storeu_ps((void *)(to + 3 * TILE_STRIDE), _mm512_extractf32x4_ps(v, 3));
#elif LANES == 8 && RAYGEM_LANE_BITS == 64
    _mm256_storeu_pd((void *)to, _mm512_castpd512_pd256(v));
    _mm256_storeu_pd((void *)(to + TILE_STRIDE), _mm512_extractf64x4_pd(v, 1));
#elif RAYGEM_LANE_BYTES == 32
    _mm256_storeu2_m128((void *)(to + TILE_STRIDE), (void *)to, (__m256)v);
#else
    memcpy(to, &v, sizeof v);
#endif
}

#undef A
#undef B

/* Reads LANE_COUNT matrices. */
RAYGEM_INLINE mat6 load_matrices(const char *from) {
    lane entries[36];
    RAYGEM_UNROLL
    for (size_t entry = 0; entry < 36; entry += TILE) {
        lane tiles[TILE];
        RAYGEM_UNROLL
        for (size_t i = 0; i < TILE; i++) {
            tiles[i] = load_tiles(from + i * MATRIX_BYTES + entry * sizeof(real));
        }
        transpose_tiles(tiles, entries + entry);
    }
    const mat6 a = {block_at(entries, 6), block_at(entries + 3, 6), block_at(entries + 18, 6),
                    block_at(entries + 21, 6)};
    return a;
}

/* Writes LANE_COUNT matrices. */
RAYGEM_INLINE void store_matrices(char *to, mat6 a) {
    lane entries[36];
    put_block(entries, 6, a.a11);
    put_block(entries + 3, 6, a.a12);
    put_block(entries + 18, 6, a.a21);
    put_block(entries + 21, 6, a.a22);
    RAYGEM_UNROLL
    for (size_t entry = 0; entry < 36; entry += TILE) {
        lane tiles[TILE];
        transpose_tiles(entries + entry, tiles);
        RAYGEM_UNROLL
        for (size_t i = 0; i < TILE; i++) {
            store_tiles(to + i * MATRIX_BYTES + entry * sizeof(real), tiles[i]);
        }
    }
}

/* Reads `count` rows of `width` numbers into as many consecutive lanes, and repeats the last. */
RAYGEM_INLINE void load_rows(void *lanes, const char *from, size_t width, size_t count) {
    for (size_t i = 0; i < LANE_COUNT; i++) {
        const char *row = from + (i < count ? i : count - 1) * width * sizeof(real);
        RAYGEM_UNROLL
        for (size_t entry = 0; entry < width; entry++) {
            memcpy((char *)lanes + entry * sizeof(lane) + i * sizeof(real),
                   row + entry * sizeof(real), sizeof(real));
        }
    }
}

static inline mat3 load_mat3(const char *from, size_t count) {
    mat3 block;
    load_rows(&block, from, 9, count);
    return block;
}

/* Writes `count` rows of `width` numbers, from as many consecutive lanes. */
RAYGEM_INLINE void store_rows(char *to, const void *lanes, size_t width, size_t count) {
    for (size_t i = 0; i < count; i++) {
        RAYGEM_UNROLL
        for (size_t entry = 0; entry < width; entry++) {
            memcpy(to + (i * width + entry) * sizeof(real),
                   (const char *)lanes + entry * sizeof(lane) + i * sizeof(real), sizeof(real));
        }
    }
}

#endif
