/* The matrices M, P and C stay fixed while a thread works, yet would hold 54 of its 128 registers.
 * The warp's tile is idle between loading and storing, so they wait there and are read at each use.
 *
 * Include this before the kernel source. It suits only the common route, which never has two
 * problems in hand. */
#ifndef RAYGEM_CUDA_SHELF_CUH
#define RAYGEM_CUDA_SHELF_CUH

#include "staging.cuh"

namespace raygem {

template <class Real, class Mat3, unsigned Place> class shelved {
  public:
    shelved() = default;

    __device__ __forceinline__ shelved(Mat3 a) {
        put_row(0, a.x);
        put_row(3, a.y);
        put_row(6, a.z);
    }

    __device__ __forceinline__ operator Mat3() const {
        return {{entry(0), entry(1), entry(2)},
                {entry(3), entry(4), entry(5)},
                {entry(6), entry(7), entry(8)}};
    }

  private:
    static_assert(9 * (Place + 1) * warp_size <= tile_layout<Real, 36>::size);

    /* Threads lie side by side, in different banks. Volatile, or the compiler would keep a copy. */
    static __device__ __forceinline__ volatile Real &entry(unsigned index) {
        return warp_tile<Real>()[(9 * Place + index) * warp_size + lane_in_warp()];
    }

    template <class Vec3> static __device__ __forceinline__ void put_row(unsigned first, Vec3 row) {
        entry(first) = row.x;
        entry(first + 1) = row.y;
        entry(first + 2) = row.z;
    }
};

} // namespace raygem

#define RAYGEM_KEPT_MAT3(place) raygem::shelved<real, mat3, place>

#endif
