// The nearest generalized essential matrices.
#ifndef RAYGEM_CPP_CORRECTION_HPP
#define RAYGEM_CPP_CORRECTION_HPP

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include <raygem/cpp/base.hpp>

namespace raygem {

template <class Scalar> struct Correction {
    Eigen::Matrix<Scalar, 6, 6> matrix;
    Eigen::Transform<Scalar, 3, Eigen::Isometry> pose;
    Scalar distance, scale, gap;
    std::uint32_t iterations;
    raygem_status status;
};

namespace detail {

// Returns the corrected matrices, row by row. Any other outputs go where `outputs` says.
template <class Matrix, class Allocator, class Outputs>
auto corrected(const std::vector<Matrix, Allocator> &matrices, Outputs outputs,
               const raygem_correct_options &options) {
    using Scalar = typename Matrix::Scalar;
    static_assert(Matrix::RowsAtCompileTime == 6 && Matrix::ColsAtCompileTime == 6);
    require(options.memory == RAYGEM_MEMORY_HOST,
            "options.memory must be the host's, where the vectors are");
    std::vector<ByRows<Scalar, 6>> by_rows(matrices.begin(), matrices.end());
    static_assert(sizeof by_rows[0] == 36 * sizeof(Scalar));
    outputs.matrix = reinterpret_cast<Scalar *>(by_rows.data());
    if constexpr (std::is_same_v<Scalar, float>) {
        check(raygem_correct_f32(outputs.matrix, nullptr, by_rows.size(), &outputs, &options));
    } else {
        check(raygem_correct_f64(outputs.matrix, nullptr, by_rows.size(), &outputs, &options));
    }
    return by_rows;
}

template <class Scalar> auto no_outputs() {
    if constexpr (std::is_same_v<Scalar, float>) {
        return raygem_no_outputs_f32();
    } else {
        return raygem_no_outputs_f64();
    }
}

} // namespace detail

// The nearest generalized essential matrix to each 6x6 matrix of floats or doubles.
template <class Matrix, class Allocator>
std::vector<Matrix, Allocator>
nearest(const std::vector<Matrix, Allocator> &matrices,
        const raygem_correct_options &options = raygem_correct_defaults()) {
    const auto by_rows =
        detail::corrected(matrices, detail::no_outputs<typename Matrix::Scalar>(), options);
    return {by_rows.begin(), by_rows.end()};
}

// The same, with every output.
template <class Matrix, class Allocator>
std::vector<Correction<typename Matrix::Scalar>>
correct(const std::vector<Matrix, Allocator> &matrices,
        const raygem_correct_options &options = raygem_correct_defaults()) {
    using Scalar = typename Matrix::Scalar;
    const std::size_t count = matrices.size();
    std::vector<Scalar> rotations(9 * count), translations(3 * count), distances(count),
        scales(count), gaps(count);
    std::vector<std::uint32_t> iterations(count);
    std::vector<std::uint8_t> statuses(count);
    auto outputs = detail::no_outputs<Scalar>();
    outputs.rotation = rotations.data();
    outputs.translation = translations.data();
    outputs.distance = distances.data();
    outputs.scale = scales.data();
    outputs.gap = gaps.data();
    outputs.iterations = iterations.data();
    outputs.status = statuses.data();
    const auto by_rows = detail::corrected(matrices, outputs, options);
    std::vector<Correction<Scalar>> corrections;
    corrections.reserve(count);
    for (std::size_t i = 0; i < count; i++) {
        corrections.push_back(
            {by_rows[i], detail::isometry_of(&rotations[9 * i], &translations[3 * i]), distances[i],
             scales[i], gaps[i], iterations[i], static_cast<raygem_status>(statuses[i])});
    }
    return corrections;
}

} // namespace raygem

#endif
