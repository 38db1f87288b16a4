// Errors, and the conversions between Eigen and the C API.
#ifndef RAYGEM_CPP_BASE_HPP
#define RAYGEM_CPP_BASE_HPP

#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

#include <Eigen/Core>
#include <Eigen/Geometry>

#include <raygem/raygem.h>

namespace raygem {

using Matrix6d = Eigen::Matrix<double, 6, 6>;
using Line = Eigen::ParametrizedLine<double, 3>;

class Error : public std::runtime_error {
  public:
    Error(raygem_error code, const std::string &message) : runtime_error(message), code_(code) {}
    raygem_error code() const noexcept { return code_; }

  private:
    raygem_error code_;
};

// The type of a parameter that takes any std::vector of T. It copies nothing, so do not keep one.
template <class T> class View {
  public:
    View() = default;
    template <class Allocator>
    View(const std::vector<T, Allocator> &items) : data_(items.data()), size_(items.size()) {}

    const T *begin() const { return data_; }
    const T *end() const { return data_ + size_; }
    const T &operator[](std::size_t index) const { return data_[index]; }
    std::size_t size() const { return size_; }

  private:
    const T *data_ = nullptr;
    std::size_t size_ = 0;
};

namespace detail {

// The C API stores a matrix row by row, and Eigen by default column by column.
template <class Scalar, int size> using ByRows = Eigen::Matrix<Scalar, size, size, Eigen::RowMajor>;

inline void check(raygem_error error) {
    if (error != RAYGEM_OK) {
        throw Error(error, raygem_last_error());
    }
}

inline void require(bool holds, const char *fault) {
    if (!holds) {
        throw Error(RAYGEM_ERROR_ARGUMENT, fault);
    }
}

inline void require_size(std::size_t size, std::size_t expected, const char *name) {
    if (size != expected) {
        throw Error(RAYGEM_ERROR_ARGUMENT, std::string(name) + " has " + std::to_string(size) +
                                               " entries, not " + std::to_string(expected));
    }
}

// An optional array: NULL if it is empty.
template <class T>
const T *if_given(const std::vector<T> &items, std::size_t size, const char *name) {
    if (items.empty()) {
        return nullptr;
    }
    require_size(items.size(), size, name);
    return items.data();
}

template <class Vector> const double *numbers_of(View<Vector> vectors) {
    static_assert(sizeof(Vector) == Vector::SizeAtCompileTime * sizeof(double));
    return reinterpret_cast<const double *>(vectors.begin());
}

template <class Scalar>
Eigen::Transform<Scalar, 3, Eigen::Isometry> isometry_of(const Scalar *rotation,
                                                         const Scalar *translation) {
    auto pose = Eigen::Transform<Scalar, 3, Eigen::Isometry>::Identity();
    pose.linear() = ByRows<Scalar, 3>::Map(rotation);
    pose.translation() = Eigen::Matrix<Scalar, 3, 1>::Map(translation);
    return pose;
}

} // namespace detail

inline Eigen::Isometry3d to_eigen(const raygem_pose &pose) {
    return detail::isometry_of(pose.rotation, pose.translation);
}

inline raygem_pose to_c(const Eigen::Isometry3d &pose) {
    raygem_pose converted;
    detail::ByRows<double, 3>::Map(converted.rotation) = pose.linear();
    Eigen::Vector3d::Map(converted.translation) = pose.translation();
    return converted;
}

} // namespace raygem

#endif
