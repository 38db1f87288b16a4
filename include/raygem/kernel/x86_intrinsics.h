/* The intrinsics of the instruction set in use, and no others. GCC's <immintrin.h> defines those of
 * every extension, which takes longer than compiling most of our sources. */
#ifndef RAYGEM_KERNEL_X86_INTRINSICS_H
#define RAYGEM_KERNEL_X86_INTRINSICS_H

/* Its parts are not meant to be included alone, so this keeps to the versions whose layout we know.
 */
#if defined(__clang__) || __GNUC__ > 14 || defined(_IMMINTRIN_H_INCLUDED)
#include <immintrin.h>
#elif RAYGEM_LANE_BYTES == 16
#include <pmmintrin.h>
#else
#include <smmintrin.h>
#define _IMMINTRIN_H_INCLUDED
#include <avxintrin.h>

#include <avx2intrin.h>
#if RAYGEM_LANE_BYTES == 64
#include <avx512fintrin.h>

/* The byte and word intrinsics would take this from the longest header of all. */
typedef unsigned int __mmask32; // NOLINT(bugprone-reserved-identifier)
#include <avx512bwintrin.h>
#include <avx512dqintrin.h>
#endif
#undef _IMMINTRIN_H_INCLUDED
#endif

#endif
