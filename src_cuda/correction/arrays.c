#include "arrays.h"

#include "failure.h"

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

static raygem_error locate(const void *pointer, struct cudaPointerAttributes *place) {
    return raygem_check(cudaPointerGetAttributes(place, pointer), "to locate an array");
}

raygem_error raygem_check_device_array(const raygem_correct_job *job, int index, int device) {
    const raygem_array array = raygem_array_of(job, index);
    if (array.data == NULL) {
        return RAYGEM_OK;
    }
    const size_t alignment =
        array.record_size < job->real_size ? array.record_size : job->real_size;
    if ((uintptr_t)array.data % alignment != 0) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                           "%s is not aligned to %zu bytes, as a device array must be", array.name,
                           alignment);
    }
    struct cudaPointerAttributes place;
    RAYGEM_TRY(locate(array.data, &place));
    if (place.type == cudaMemoryTypeUnregistered ||
        (place.type == cudaMemoryTypeHost && place.devicePointer != array.data)) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                           "%s is host memory, but options.memory is RAYGEM_MEMORY_DEVICE",
                           array.name);
    }
    if (place.type == cudaMemoryTypeDevice && place.device != device) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                           "%s is on device %d, but the call runs on device %d: set options.device",
                           array.name, place.device, device);
    }
    return RAYGEM_OK;
}

raygem_error raygem_check_host_array(const raygem_correct_job *job, int index, int *is_pinned) {
    const raygem_array array = raygem_array_of(job, index);
    *is_pinned = 0;
    if (array.data == NULL) {
        return RAYGEM_OK;
    }
    struct cudaPointerAttributes first;
    struct cudaPointerAttributes last;
    RAYGEM_TRY(locate(array.data, &first));
    if (first.type == cudaMemoryTypeDevice) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT,
                           "%s is device memory, but options.memory is RAYGEM_MEMORY_HOST",
                           array.name);
    }
    RAYGEM_TRY(locate(array.data + job->count * array.record_size - 1, &last));
    *is_pinned = first.type == cudaMemoryTypeHost && last.type == cudaMemoryTypeHost;
    return RAYGEM_OK;
}
