/* How the common kernel tells the rare one which matrices it left, with no memory of its own.
 *
 * It leaves their outputs unwritten, so an input that is corrected in place survives. In one output
 * it then sets bits that no result has, in the top byte of the record's last number. */
#ifndef RAYGEM_CUDA_MARKS_CUH
#define RAYGEM_CUDA_MARKS_CUH

#include <cuda_runtime.h>

#include "correct_job.h"

namespace raygem {

struct marks {
    uint8_t *first_byte;
    size_t stride;
    uint8_t bits;

    __device__ void set(size_t index) const { first_byte[index * stride] |= bits; }
    __device__ void clear(size_t index) const { first_byte[index * stride] &= ~bits; }
    __device__ bool is_set(size_t index) const {
        return (first_byte[index * stride] & bits) == bits;
    }
};

/* The wanted output that is cheapest to search, but one that may be an input last. */
inline raygem_output output_for_marks(const raygem_correct_job &job) {
    constexpr raygem_output by_preference[] = {
        RAYGEM_OUTPUT_STATUS, RAYGEM_OUTPUT_ITERATIONS,  RAYGEM_OUTPUT_DISTANCE, RAYGEM_OUTPUT_GAP,
        RAYGEM_OUTPUT_SCALE,  RAYGEM_OUTPUT_TRANSLATION, RAYGEM_OUTPUT_MATRIX};
    for (const raygem_output output : by_preference) {
        if (job.outputs[output] != nullptr) {
            return output;
        }
    }
    return RAYGEM_OUTPUT_ROTATION;
}

inline uint8_t mark_bits(raygem_output output) {
    switch (output) {
    case RAYGEM_OUTPUT_MATRIX: /* the sign: E ends in +0, and A's last entry is only ever squared */
        return 0x80;
    case RAYGEM_OUTPUT_ROTATION: /* the exponent's top bit, which is clear in any number below 2 */
        return 0x40;
    default: /* never an input, so a result near the most negative real is merely found twice */
        return 0xff;
    }
}

inline marks marks_for(const raygem_correct_job &job) {
    const raygem_output output = output_for_marks(job);
    const size_t stride = raygem_output_size(output, job.real_size);
    return {static_cast<uint8_t *>(job.outputs[output]) + stride - 1, stride, mark_bits(output)};
}

} // namespace raygem

#endif
