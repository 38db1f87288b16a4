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

    static constexpr __host__ __device__ unsigned of_number(unsigned index) {
        return index + index / (run * Width);
    }

    static constexpr __host__ __device__ unsigned of_record(unsigned record) {
        return record * Width + record / run;
    }

    static constexpr bool is_free_of_bank_conflicts() {
        for (unsigned a = 0; a < warp_size * Width; a++) {
            for (unsigned b = a - a % bank_row; b < a; b++) {
                if (of_number(a) % bank_row == of_number(b) % bank_row ||
                    (a < warp_size && of_record(a) % bank_row == of_record(b) % bank_row)) {
                    return false;
                }
            }
        }
        return true;
    }
};

template <class Real> class warp_stage {
  public:
    static constexpr unsigned tile_size = tile_layout<Real, 36>::size;

    __device__ warp_stage(Real *shared, size_t first_record)
        : tile(shared), first(first_record), lane(lane_in_warp()) {}

    /* Reads `count` records. A thread past them gets zeros. */
    template <unsigned Width>
    __device__ __forceinline__ void load(const Real *array, unsigned count,
                                         Real (&record)[Width]) const {
        using layout = checked_layout<Width>;
        const Real *source = array + first * Width + lane;
        if (count == warp_size) {
            RAYGEM_UNROLL
            for (unsigned i = 0; i < Width; i++) {
                tile[layout::of_number(i * warp_size + lane)] = source[i * warp_size];
            }
        } else {
            RAYGEM_ROLLED
            for (unsigned i = 0; i < Width; i++) {
                const unsigned index = i * warp_size + lane;
                tile[layout::of_number(index)] = index < count * Width ? source[i * warp_size] : 0;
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
    template <unsigned Width>
    __device__ __forceinline__ void store(Real *array, unsigned writers,
                                          const Real (&record)[Width]) const {
        using layout = checked_layout<Width>;
        if (array == nullptr) {
            return;
        }
        Real *target = array + first * Width + lane;
        RAYGEM_UNROLL
        for (unsigned i = 0; i < Width; i++) {
            tile[layout::of_record(lane) + i] = record[i];
        }
        __syncwarp(); /* all results are in the tile */
        if (writers == whole_warp) {
            RAYGEM_UNROLL
            for (unsigned i = 0; i < Width; i++) {
                target[i * warp_size] = tile[layout::of_number(i * warp_size + lane)];
            }
        } else {
            RAYGEM_ROLLED
            for (unsigned i = 0; i < Width; i++) {
                const unsigned index = i * warp_size + lane;
                if ((writers >> (index / Width) & 1) != 0) {
                    target[i * warp_size] = tile[layout::of_number(index)];
                }
            }
        }
        __syncwarp(); /* all results have left the tile */
    }

  private:
    template <unsigned Width> struct checked_layout : tile_layout<Real, Width> {
        static_assert(tile_layout<Real, Width>::size <= tile_size);
        static_assert(tile_layout<Real, Width>::is_free_of_bank_conflicts());
    };

    Real *tile;
    size_t first;
    unsigned lane;
};

} // namespace raygem

#endif
