/* Moves a warp's 32 records, one a thread, between a plain array and the threads.
 *
 * Global memory wants neighbouring threads at neighbouring numbers; a thread wants its own record.
 * The two orders meet in a tile of shared memory. Each warp has its own, so none waits for another.
 */
#ifndef RAYGEM_CUDA_STAGING_CUH
#define RAYGEM_CUDA_STAGING_CUH

#include "warp.cuh"

namespace raygem {

template <class Real, unsigned Width> struct tile_layout {
    /* Shared memory serves 32 banks of 4 bytes at once: a warp of floats, half a warp of doubles.
     */
    static constexpr unsigned bank_row = 32 * 4 / sizeof(Real);

    /* Records of even width would start in the same banks again after this many. One number of
     * padding there moves them on, and falls between bank rows, so the other order keeps clear too.
     */
    static constexpr unsigned run = Width % 2 == 1 ? warp_size : bank_row / (Width & -Width);
    static constexpr unsigned size = warp_size * Width + warp_size / run;

    /* Of number `32 pass + lane`. In an unrolled loop the padding is then all but constant. */
    static constexpr __host__ __device__ unsigned of_number(unsigned pass, unsigned lane) {
        const unsigned first_padding = pass * warp_size / (run * Width);
        const unsigned last_padding = (pass * warp_size + warp_size - 1) / (run * Width);
        return pass * warp_size + lane + first_padding +
               (last_padding - first_padding) * (lane / bank_row);
    }

    static constexpr __host__ __device__ unsigned of_record(unsigned record) {
        return record * Width + record / run;
    }

    static constexpr bool orders_agree() {
        for (unsigned i = 0; i < warp_size * Width; i++) {
            if (of_number(i / warp_size, i % warp_size) != of_record(i / Width) + i % Width) {
                return false;
            }
        }
        return true;
    }

    static constexpr bool is_free_of_bank_conflicts() {
        for (unsigned i = 0; i < warp_size * Width; i++) {
            const unsigned pass = i / warp_size;
            const unsigned a = i % warp_size;
            for (unsigned b = a - a % bank_row; b < a; b++) {
                if (of_number(pass, a) % bank_row == of_number(pass, b) % bank_row ||
                    of_record(a) % bank_row == of_record(b) % bank_row) {
                    return false;
                }
            }
        }
        return true;
    }
};

template <class Real, unsigned Width> struct checked_layout : tile_layout<Real, Width> {
    static_assert(tile_layout<Real, Width>::size <= tile_layout<Real, 36>::size);
    static_assert(tile_layout<Real, Width>::orders_agree());
    static_assert(tile_layout<Real, Width>::is_free_of_bank_conflicts());
};

template <class Real> __device__ __forceinline__ Real *warp_tile() {
    __shared__ Real tiles[warps_per_block][tile_layout<Real, 36>::size];
    return tiles[warp_in_block()];
}

/* Reads `count` records from `first` on. A thread past them gets zeros. */
template <class Real, unsigned Width>
__device__ __forceinline__ void load_records(const Real *array, size_t first, unsigned count,
                                             Real (&record)[Width]) {
    using layout = checked_layout<Real, Width>;
    const unsigned lane = lane_in_warp();
    const Real *source = array + first * Width;
    Real *tile = warp_tile<Real>();
    if (count == warp_size) {
        RAYGEM_UNROLL
        for (unsigned pass = 0; pass < Width; pass++) {
            tile[layout::of_number(pass, lane)] = (source + lane)[pass * warp_size];
        }
    } else {
        RAYGEM_ROLLED
        for (unsigned pass = 0; pass < Width; pass++) {
            const unsigned index = pass * warp_size + lane;
            tile[layout::of_number(pass, lane)] = index < count * Width ? source[index] : 0;
        }
    }
    __syncwarp(); /* the tile is full */
    RAYGEM_UNROLL
    for (unsigned i = 0; i < Width; i++) {
        record[i] = tile[layout::of_record(lane) + i];
    }
    __syncwarp(); /* the tile is free */
}

/* Writes the records of the threads in the mask `writers`, unless `array` is null. */
template <class Real, unsigned Width>
__device__ __forceinline__ void store_records(Real *array, size_t first, unsigned writers,
                                              const Real (&record)[Width]) {
    using layout = checked_layout<Real, Width>;
    if (array == nullptr) {
        return;
    }
    const unsigned lane = lane_in_warp();
    Real *target = array + first * Width;
    Real *tile = warp_tile<Real>();
    RAYGEM_UNROLL
    for (unsigned i = 0; i < Width; i++) {
        tile[layout::of_record(lane) + i] = record[i];
    }
    __syncwarp(); /* all results are in the tile */
    if (writers == whole_warp) {
        RAYGEM_UNROLL
        for (unsigned pass = 0; pass < Width; pass++) {
            (target + lane)[pass * warp_size] = tile[layout::of_number(pass, lane)];
        }
    } else {
        RAYGEM_ROLLED
        for (unsigned pass = 0; pass < Width; pass++) {
            const unsigned index = pass * warp_size + lane;
            if ((writers >> (index / Width) & 1) != 0) {
                target[index] = tile[layout::of_number(pass, lane)];
            }
        }
    }
    __syncwarp(); /* all results have left the tile */
}

} // namespace raygem

#endif
