#include "arrays.h"

raygem_array raygem_array_of(const raygem_correct_job *job, int index) {
    static const char *const names[RAYGEM_ARRAY_COUNT] = {
        "outputs.matrix", "outputs.rotation", "outputs.translation", "outputs.distance",
        "outputs.scale",  "outputs.gap",      "outputs.iterations",  "outputs.status",
        "matrices",       "start_rotations"};
    switch (index) {
    case RAYGEM_INPUT_MATRICES:
        return (raygem_array){names[index], (char *)job->matrices, 36 * job->real_size};
    case RAYGEM_INPUT_STARTS:
        return (raygem_array){names[index], (char *)job->start_rotations, 9 * job->real_size};
    default:
        return (raygem_array){names[index], job->outputs[index],
                              raygem_output_size(index, job->real_size)};
    }
}
