// The parts of a RANSAC loop of your own.
#ifndef RAYGEM_CPP_PROBLEM_HPP
#define RAYGEM_CPP_PROBLEM_HPP

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include <raygem/cpp/rays.hpp>

namespace raygem {

struct Hypotheses {
    std::vector<Eigen::Isometry3d> poses;
    std::vector<std::size_t> samples; // the one that each pose came from
};

struct Scores {
    std::vector<std::size_t> inlier_counts;
    std::vector<double> costs;
};

// A prepared problem. It never changes, so copies share it and any number of threads may use one.
// A vector of samples holds their row indices, one sample after the other.
class Problem {
  public:
    // Of the options it takes the thresholds, the back end, the device and the threads.
    Problem(const Matches &matches, double threshold_rad, const Options &options = {})
        : size_(matches.size()), sample_size_(raygem_minimal_sample_size(matches.kind())) {
        const detail::PlainOptions plain(options, size_, threshold_rad);
        raygem_problem *made = nullptr;
        detail::check(
            raygem_prepare_problem(matches.kind(), matches.rows(), size_, plain.get(), &made));
        problem_.reset(made, raygem_free_problem);
    }

    const raygem_problem *get() const { return problem_.get(); }
    std::size_t size() const { return size_; }
    std::size_t sample_size() const { return sample_size_; }

    std::vector<std::size_t> draw_samples(std::size_t count, std::uint64_t seed = 0,
                                          std::uint64_t first = 0) const {
        detail::require(count <= PTRDIFF_MAX / sizeof(std::size_t) / sample_size_,
                        "count is more than memory can hold");
        std::vector<std::size_t> samples(count * sample_size_);
        detail::check(raygem_problem_draw_samples(get(), seed, first, count, samples.data()));
        return samples;
    }

    Hypotheses minimal_poses(const std::vector<std::size_t> &samples) const {
        const std::size_t count = sample_count(samples, sample_size_);
        std::vector<raygem_pose> poses(count * RAYGEM_MOST_POSES_PER_SAMPLE);
        std::vector<std::size_t> sources(poses.size());
        std::size_t found = 0;
        detail::check(raygem_problem_minimal_poses(get(), samples.data(), count, nullptr,
                                                   poses.data(), sources.data(), &found));
        poses.resize(found);
        sources.resize(found);
        return {detail::all_to_eigen(poses), std::move(sources)};
    }

    // One pose for each sample of `rows_each` rows, or NaN.
    std::vector<Eigen::Isometry3d> linear_poses(const std::vector<std::size_t> &samples,
                                                std::size_t rows_each) const {
        std::vector<raygem_pose> poses(sample_count(samples, rows_each));
        detail::check(raygem_problem_linear_poses(get(), samples.data(), rows_each, poses.size(),
                                                  nullptr, poses.data()));
        return detail::all_to_eigen(poses);
    }

    Scores score_poses(View<Eigen::Isometry3d> poses) const {
        std::vector<double> costs(poses.size());
        std::vector<std::size_t> counts = score(poses, costs.data());
        return {std::move(counts), std::move(costs)};
    }

    // The same counts, which come faster without the costs.
    std::vector<std::size_t> count_inliers(View<Eigen::Isometry3d> poses) const {
        return score(poses, nullptr);
    }

    std::vector<double> misses_rad(const Eigen::Isometry3d &pose) const {
        const raygem_pose plain = to_c(pose);
        std::vector<double> misses(size_);
        detail::check(raygem_problem_misses(get(), &plain, misses.data(), nullptr));
        return misses;
    }

    std::vector<std::size_t> inliers(const Eigen::Isometry3d &pose) const {
        const raygem_pose plain = to_c(pose);
        std::vector<std::uint8_t> mask(size_);
        detail::check(raygem_problem_misses(get(), &plain, nullptr, mask.data()));
        return detail::indices_in(mask);
    }

    PoseResult refine_pose(const Eigen::Isometry3d &start) const {
        const raygem_pose plain = to_c(start);
        return detail::result_of(size_, [&](auto *result, auto *mask) {
            return raygem_problem_refine_pose(get(), &plain, result, mask);
        });
    }

  private:
    static std::size_t sample_count(const std::vector<std::size_t> &samples,
                                    std::size_t rows_each) {
        detail::require(rows_each > 0 && samples.size() % rows_each == 0,
                        "samples does not hold a whole number of samples");
        return samples.size() / rows_each;
    }

    std::vector<std::size_t> score(View<Eigen::Isometry3d> poses, double *costs) const {
        std::vector<std::size_t> counts(poses.size());
        detail::check(raygem_problem_score_poses(get(), detail::all_to_c(poses).data(),
                                                 poses.size(), nullptr, counts.data(), costs));
        return counts;
    }

    std::shared_ptr<const raygem_problem> problem_;
    std::size_t size_, sample_size_;
};

} // namespace raygem

#endif
