// raygem for C++17 and Eigen: headers over the C API, whose comments define every term.
//
// A pose maps frame 1 to frame 2, X2 = pose * X1. Vectors may have any allocator. A call that
// cannot run throws raygem::Error; what the data could tell is in its result.
#ifndef RAYGEM_RAYGEM_HPP
#define RAYGEM_RAYGEM_HPP

#include <raygem/cpp/correction.hpp>
#include <raygem/cpp/problem.hpp>
#include <raygem/cpp/rays.hpp>
#include <raygem/cpp/rig.hpp>

#endif
