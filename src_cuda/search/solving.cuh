/* A thread draws a sample and solves it, with the CPU's kernel source in float. */
#ifndef RAYGEM_CUDA_SEARCH_SOLVING_CUH
#define RAYGEM_CUDA_SEARCH_SOLVING_CUH

#include <raygem/pose.h>

#include "kernels.h"
#include "warp.cuh"

namespace raygem::search {

#define RAYGEM_LANE_BITS 32
#include <raygem/kernel/pose.h>

/* An order, with its place in the round's data. */
struct order_view {
    const raygem_order &order;
    row_table rows;
    const float *weights;
    const pool_entry *entries;
};

RAYGEM_INLINE order_view view_of(const raygem_order &order, const char *data) {
    const auto *columns = reinterpret_cast<const float *>(data + order.offset);
    const float *weights = columns + size_t{RAYGEM_COLUMN_COUNT} * order.stride;
    return {order,
            {columns, order.stride},
            weights,
            reinterpret_cast<const pool_entry *>(weights + order.stride)};
}

/* Rows are read where they are needed, as the solvers have no registers to spare. */
struct drawn_sample {
    row_table table;
    const size_t *indices;

    template <int Size> __device__ __forceinline__ void read(match (&rows)[Size]) const {
        RAYGEM_UNROLL
        for (int i = 0; i < Size; i++) {
            rows[i] = splat_row(table, indices[i]);
        }
    }
};

/* All threads offer together, for as long as any has a hypothesis left. */
template <class Offer, class Make>
RAYGEM_INLINE void offer_each(int count, Offer offer, Make make) {
    RAYGEM_ROLLED
    for (int k = 0; __ballot_sync(whole_warp, k < count) != 0; k++) {
        offer(k < count ? make(k) : hypothesis{});
    }
}

/* five_plus_one_motions() a root at a time: ten poses would not fit on the stack. */
template <class Offer>
RAYGEM_INLINE void solve_five_plus_one(const drawn_sample &sample, float threshold_rad,
                                       Offer offer) {
    five_point_system system;
    real_roots roots;
    match central[CENTRAL_SIZE];
    sample.read(central);
    set_up_five_point(central, &system);
    isolate_real_roots(system.determinant, DEGREE, &roots);
    offer_each(roots.slots, offer, [&](int k) {
        match rows[MINIMAL_SIZE];
        sample.read(rows);
        const motion start = central_motion(essential_at(&system, roots.values[k]));
        const hypothesis found = put_in_front(rows, start, threshold_rad);
        return hypothesis{with_scale(rows, found.pose), found.valid};
    });
}

template <class Offer>
RAYGEM_INLINE void solve_three_lines(const drawn_sample &sample, float threshold_rad, Offer offer) {
    match rows[MINIMAL_SIZE];
    hypothesis found[MOST_INTERSECTIONS];
    sample.read(rows);
    offer_each(three_line_motions(rows, threshold_rad, found), offer, [&](int k) {
        sample.read(rows);
        return fitted_to_own_origins(rows, found[k], threshold_rad);
    });
}

template <class Offer>
RAYGEM_INLINE void solve_three_points(const drawn_sample &sample, float threshold_rad,
                                      Offer offer) {
    match rows[POINT_SAMPLE_SIZE];
    hypothesis found[MOST_INTERSECTIONS];
    sample.read(rows);
    offer_each(three_point_motions(rows, threshold_rad, found), offer,
               [&](int k) { return found[k]; });
}

template <raygem_pose_kind Kind>
RAYGEM_INLINE hypothesis solve_from_guess(const drawn_sample &sample, float threshold_rad,
                                          pose_guess guess) {
    match rows[MINIMAL_SIZE];
    sample.read(rows);
    const quat jolt = quat_of(guess.jolt[0], vec3_at(guess.jolt + 1));
    return six_ray_motion(Kind, rows, six_ray_start(Kind, rows, jolt, guess.length), SIX_RAY_STEPS,
                          threshold_rad);
}

/* Every thread of a warp calls this, for a sample of the same draw. */
template <raygem_pose_kind Kind, class Offer>
RAYGEM_INLINE void solve_sample(const order_view &p, const raygem_draw &draw, unsigned index,
                                Offer offer) {
    const row_pool pool = {p.entries + draw.pool_first, draw.pool_count, draw.grouped_count,
                           draw.group_count};
    random_bits random = bits_of_sample(p.order.seed, draw.first + index);
    size_t indices[MINIMAL_SIZE] = {};
    draw_sample(pool, draw.recipe, &random, indices);
    const drawn_sample sample = {p.rows, indices};
    const float threshold_rad = p.order.threshold_rad;
    if constexpr (Kind == RAYGEM_POINT_POSE) {
        solve_three_points(sample, threshold_rad, offer);
    } else if (draw.solver == SOLVE_SIX_ROWS) {
        const pose_guess guess = draw_guess(Kind == RAYGEM_RELATIVE_POSE, &random);
        offer(solve_from_guess<Kind>(sample, threshold_rad, guess));
    } else if constexpr (Kind == RAYGEM_RELATIVE_POSE) {
        solve_five_plus_one(sample, threshold_rad, offer);
    } else {
        solve_three_lines(sample, threshold_rad, offer);
    }
}

} // namespace raygem::search

#endif
