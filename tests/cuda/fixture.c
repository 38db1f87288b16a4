#include "fixture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/geometry.h"
#include "support/random.h"

void assert_error(raygem_error actual, raygem_error expected, const char *words) {
    cr_assert_eq(actual, expected, "error %d: %s", actual, raygem_last_error());
    cr_assert(strstr(raygem_last_error(), words), "\"%s\" lacks \"%s\"", raygem_last_error(),
              words);
}

void *host_array(size_t size) {
    void *array = calloc(1, size);
    cr_assert_not_null(array);
    return array;
}

double *mixed_batch(size_t count) {
    double *matrices = host_array(count * MATRIX_SIZE);
    random_source source = {1};
    for (size_t i = 0; i < count; i++) {
        double *a = matrices + 36 * i;
        const int is_tie = i % 7 == 3; /* any rotation is as good as any other */
        for (int j = is_tie ? 33 : 0; j < 36; j++) {
            a[j] = random_between(&source, -1, 1) * (i % 11 == 5 ? 1e100 : 1);
        }
        if (i % 13 == 6) {
            a[i % 2 == 0 ? 35 : 7] = i % 3 == 0 ? NAN : -INFINITY;
        }
    }
    return matrices;
}

static void aim(double ray[6], const double point[3]) {
    const double length = distance_between(point, ray, 3);
    for (int i = 0; i < 3; i++) {
        ray[3 + i] = (point[i] - ray[i]) / length;
    }
}

double *noisy_rays(size_t count, double noise, raygem_pose *truth) {
    random_source source = {7};
    random_rotation(&source, truth->rotation);
    random_normals(&source, 1, 3, truth->translation);
    double *rows = host_array(count * sizeof(double[12]));
    for (double *row = rows; row < rows + 12 * count; row += 12) {
        double point[3];
        double moved[3];
        random_normals(&source, 0.3, 12, row);
        random_normals(&source, 3, 3, point);
        random_normals(&source, noise, 3, moved);
        for (int i = 0; i < 9; i++) {
            moved[i / 3] += truth->rotation[i] * point[i % 3] + truth->translation[i / 3] / 3;
        }
        aim(row, point);
        aim(row + 6, moved);
    }
    return rows;
}

void *device_copy(const void *from, size_t size) {
    void *device;
    assert_cuda(cudaMalloc(&device, size));
    assert_cuda(cudaMemcpy(device, from, size, cudaMemcpyHostToDevice));
    return device;
}

void assert_device_holds(const void *device, const void *expected, size_t size) {
    void *actual = host_array(size);
    assert_cuda(cudaMemcpy(actual, device, size, cudaMemcpyDeviceToHost));
    cr_assert_arr_eq(actual, expected, size);
    free(actual);
}

cudaStream_t new_stream(void) {
    cudaStream_t stream;
    assert_cuda(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking));
    return stream;
}

raygem_correct_options on_cuda(raygem_memory memory, cudaStream_t stream) {
    raygem_correct_options options = raygem_correct_defaults();
    options.backend = memory == RAYGEM_MEMORY_HOST ? RAYGEM_BACKEND_CUDA : RAYGEM_BACKEND_AUTO;
    options.memory = memory;
    options.stream = stream;
    return options;
}

raygem_error correct_into(double *to, const double *from, size_t count,
                          raygem_correct_options options) {
    raygem_outputs_f64 outputs = raygem_no_outputs_f64();
    outputs.matrix = to;
    return raygem_correct_f64(from, NULL, count, &outputs, &options);
}

double *corrected_batch(const double *matrices, size_t count) {
    double *corrected = host_array(count * MATRIX_SIZE);
    assert_ok(correct_into(corrected, matrices, count, on_cuda(RAYGEM_MEMORY_HOST, NULL)));
    return corrected;
}
