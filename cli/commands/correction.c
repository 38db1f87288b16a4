#include "commands/correction.h"

#include "numbers/print.h"
#include "table/schema.h"

static void *carve(char **memory, size_t size) {
    *memory += size;
    return *memory - size;
}

findings place_findings(buffer *memory, size_t real_size, size_t count, bool all) {
    const size_t reals = count * real_size;
    char *next = reserve(memory, count + (all ? 15 * reals + count * sizeof(uint32_t) : 0));
    findings found = {.real_size = real_size};
    if (all) {
        found.rotation = carve(&next, 9 * reals);
        found.translation = carve(&next, 3 * reals);
        found.distance = carve(&next, reals);
        found.scale = carve(&next, reals);
        found.gap = carve(&next, reals);
        found.iterations = carve(&next, count * sizeof(uint32_t));
    }
    found.status = carve(&next, count);
    return found;
}

#define OUTPUTS(type, matrices, found)                                                             \
    &(type) {                                                                                      \
        sizeof(type), matrices, (found)->rotation, (found)->translation, (found)->distance,        \
            (found)->scale, (found)->gap, (found)->iterations, (found)->status                     \
    }

bool correct_in_place(void *matrices, size_t count, const findings *found,
                      const raygem_correct_options *options) {
    if (found->real_size == sizeof(float)) {
        return library_ran(raygem_correct_f32(
            matrices, NULL, count, OUTPUTS(raygem_outputs_f32, matrices, found), options));
    }
    return library_ran(raygem_correct_f64(matrices, NULL, count,
                                          OUTPUTS(raygem_outputs_f64, matrices, found), options));
}

static void append_reals(buffer *to, const findings *found, const void *array, size_t index,
                         size_t width) {
    for (size_t i = index * width; i < (index + 1) * width; i++) {
        append(to, ",", 1);
        append_number(to, real_at(array, found->real_size, i));
    }
}

void append_report(buffer *to, const findings *found, uint64_t first_index, size_t count) {
    for (size_t i = 0; i < count; i++) {
        append_number(to, (double)(first_index + i));
        append(to, ",", 1);
        append_text(to, raygem_status_name(found->status[i]));
        append_reals(to, found, found->distance, i, 1);
        append_reals(to, found, found->gap, i, 1);
        append_reals(to, found, found->scale, i, 1);
        append(to, ",", 1);
        append_number(to, found->iterations[i]);
        append_reals(to, found, found->rotation, i, 9);
        append_reals(to, found, found->translation, i, 3);
        append(to, "\n", 1);
    }
}
