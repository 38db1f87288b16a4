/* A warp screens the hypotheses of its threads, and keeps the best.
 *
 * Few of a thread's hypotheses are valid, so they queue until each thread can have one. Most of
 * those fall short within the first rows. The warp then takes the few that are left in turn, a row
 * a thread. */
#ifndef RAYGEM_CUDA_SEARCH_SCREENING_CUH
#define RAYGEM_CUDA_SEARCH_SCREENING_CUH

#include "solving.cuh"

namespace raygem::search {

constexpr unsigned pose_size = 12;
constexpr int few_survivors = 8;

/* Enough to hide the loads, as the solvers leave room for few warps. */
#ifdef __CUDACC__
#define RAYGEM_UNROLL_BY_FOUR _Pragma("unroll 4")
#else
#define RAYGEM_UNROLL_BY_FOUR
#endif

/* Number j of pose i is at [j][i], so that threads use different banks. */
using pose_queue = float[pose_size][2 * warp_size];

template <raygem_pose_kind Kind> class screen {
  public:
    __device__ __forceinline__ screen(const order_view &p, pose_queue &queue)
        : p_(p), queue_(queue), limit_(square(p.order.screen_rad)),
          share_(p.order.bar / static_cast<float>(p.order.row_count)),
          best_gain_(p.order.bar * limit_) {}

    /* Every thread calls these two. */
    __device__ __forceinline__ void offer(bool is_valid, const motion &pose) {
        const unsigned valid = __ballot_sync(whole_warp, is_valid);
        if (is_valid) {
            put(length_ + __popc(valid & ((1U << lane_in_warp()) - 1)), pose);
        }
        length_ += __popc(valid);
        if (length_ >= warp_size) {
            screen_last(warp_size);
        }
    }

    __device__ __forceinline__ void finish(raygem_find &best) {
        screen_last(length_);
        if (lane_in_warp() < pose_size) {
            best.pose[lane_in_warp()] = best_number_;
        } else if (lane_in_warp() == pose_size) {
            best.gain = has_best_ ? best_gain_ / limit_ : 0;
        }
    }

  private:
    __device__ __forceinline__ void put(unsigned place, const motion &pose) {
        float numbers[pose_size];
        put_mat3(numbers, pose.rotation);
        put_vec3(numbers + 9, pose.translation);
        RAYGEM_UNROLL
        for (unsigned j = 0; j < pose_size; j++) {
            queue_[j][place] = numbers[j];
        }
    }

    __device__ __forceinline__ motion pose_at(unsigned place) const {
        float numbers[pose_size];
        RAYGEM_UNROLL
        for (unsigned j = 0; j < pose_size; j++) {
            numbers[j] = queue_[j][place];
        }
        return motion_of(mat3_at(numbers), vec3_at(numbers + 9));
    }

    __device__ __forceinline__ float gain_of(const motion &pose, unsigned row) const {
        const float miss = squared_miss(Kind, pose, splat_row(p_.rows, row));
        return maximum(p_.weights[row] * (limit_ - miss * sharpness_column(p_.rows)[row]), 0);
    }

    /* Goes on from row `seen`. `gain` is spread over the threads. */
    __device__ __forceinline__ void screen_together(unsigned place, unsigned seen, unsigned inliers,
                                                    float gain) {
        const motion pose = pose_at(place);
        for (; seen < p_.order.row_count; seen += warp_size) {
            if (falls_short(inliers, seen, share_)) {
                return;
            }
            const unsigned row = seen + lane_in_warp();
            const float gained = row < p_.order.row_count ? gain_of(pose, row) : 0;
            inliers += __popc(__ballot_sync(whole_warp, gained > 0));
            gain += gained;
        }
        gain = sum_over_warp(gain);
        if (gain > best_gain_) {
            has_best_ = true;
            best_gain_ = gain;
            best_number_ = queue_[lane_in_warp() % pose_size][place];
        }
    }

    __device__ __forceinline__ void screen_last(unsigned count) {
        __syncwarp(); /* the queue is written */
        length_ -= count;
        bool survives = lane_in_warp() < count;
        const motion pose = survives ? pose_at(length_ + lane_in_warp()) : motion{};
        unsigned survivors = __ballot_sync(whole_warp, survives);
        unsigned seen = 0;
        unsigned inliers = 0;
        float gain = 0;
        while (seen < p_.order.row_count && __popc(survivors) > few_survivors) {
            if (survives) {
                RAYGEM_UNROLL_BY_FOUR
                for (unsigned i = 0; i < RAYGEM_ROW_BLOCK; i++) {
                    const float gained = gain_of(pose, seen + i);
                    inliers += gained > 0;
                    gain += gained;
                }
            }
            seen += RAYGEM_ROW_BLOCK;
            survives = survives && (seen < p_.order.row_count ? !falls_short(inliers, seen, share_)
                                                              : gain > best_gain_);
            survivors = __ballot_sync(whole_warp, survives);
        }
        for (; survivors != 0; survivors &= survivors - 1) {
            const int owner = __ffs(static_cast<int>(survivors)) - 1;
            screen_together(length_ + owner, seen, __shfl_sync(whole_warp, inliers, owner),
                            static_cast<int>(lane_in_warp()) == owner ? gain : 0);
        }
        __syncwarp(); /* the queue is read */
    }

    const order_view &p_;
    pose_queue &queue_;
    const float limit_, share_;
    unsigned length_ = 0;
    bool has_best_ = false;
    float best_gain_;
    float best_number_ = 0; /* thread j holds number j of the best pose */
};

} // namespace raygem::search

#endif
