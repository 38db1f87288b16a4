/* Whichever output has to carry the marks of deferred matrices, the results are the same. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "correct_job.h"
#include "fixture.h"
#include "support/random.h"

enum { COUNT = 100 };

typedef struct scene {
    size_t real_size;
    void *matrices, *starts; /* on the host */
    raygem_correct_options options;
} scene;

/* Not rotations: some are large and some are not finite, in the entry that takes the mark. */
static double *odd_starts(void) {
    double *starts = host_array(COUNT * sizeof(double[9]));
    random_source source = {2};
    for (int i = 0; i < 9 * COUNT; i++) {
        starts[i] = random_between(&source, -1, 1) * (i / 9 % 3 == 0 ? 50 : 1);
    }
    starts[9 * 10 + 8] = NAN;
    starts[9 * 20 + 8] = INFINITY;
    return starts;
}

static void *in_precision(double *numbers, size_t count, size_t real_size) {
    if (real_size == sizeof(double)) {
        return numbers;
    }
    float *narrow = host_array(count * sizeof *narrow);
    for (size_t i = 0; i < count; i++) {
        narrow[i] = (float)(isfinite(numbers[i]) && fabs(numbers[i]) > 1e30 ? numbers[i] * 1e-80
                                                                            : numbers[i]);
    }
    free(numbers);
    return narrow;
}

static void correct(const scene *s, const void *matrices, const void *starts, void **out) {
    if (s->real_size == sizeof(double)) {
        const raygem_outputs_f64 outputs = {sizeof outputs, out[0], out[1], out[2], out[3],
                                            out[4],         out[5], out[6], out[7]};
        assert_ok(raygem_correct_f64(matrices, starts, COUNT, &outputs, &s->options));
    } else {
        const raygem_outputs_f32 outputs = {sizeof outputs, out[0], out[1], out[2], out[3],
                                            out[4],         out[5], out[6], out[7]};
        assert_ok(raygem_correct_f32(matrices, starts, COUNT, &outputs, &s->options));
    }
}

static void check_alone(scene s, int output, const void *expected, int is_in_place) {
    const size_t size = COUNT * raygem_output_size(output, s.real_size);
    void *inputs[RAYGEM_OUTPUT_COUNT] = {device_copy(s.matrices, COUNT * 36 * s.real_size),
                                         device_copy(s.starts, COUNT * 9 * s.real_size)};
    void *own;
    assert_cuda(cudaMalloc(&own, size));
    void *outputs[RAYGEM_OUTPUT_COUNT] = {NULL};
    outputs[output] = is_in_place ? inputs[output] : own;
    s.options.memory = RAYGEM_MEMORY_DEVICE;
    correct(&s, inputs[0], inputs[1], outputs);
    assert_device_holds(outputs[output], expected, size);
    assert_cuda(cudaFree(inputs[0]));
    assert_cuda(cudaFree(inputs[1]));
    assert_cuda(cudaFree(own));
}

static void check_each_output(size_t real_size, raygem_method method, int up_to_scale) {
    scene s = {real_size, in_precision(mixed_batch(COUNT), 36 * COUNT, real_size),
               in_precision(odd_starts(), 9 * COUNT, real_size), on_cuda(RAYGEM_MEMORY_HOST, NULL)};
    s.options.method = method;
    s.options.up_to_scale = up_to_scale;
    s.options.max_iterations = 30;
    void *expected[RAYGEM_OUTPUT_COUNT];
    for (int i = 0; i < RAYGEM_OUTPUT_COUNT; i++) {
        expected[i] = host_array(COUNT * raygem_output_size(i, real_size));
    }
    correct(&s, s.matrices, s.starts, expected);
    check_alone(s, RAYGEM_OUTPUT_MATRIX, expected[RAYGEM_OUTPUT_MATRIX], 1);
    check_alone(s, RAYGEM_OUTPUT_ROTATION, expected[RAYGEM_OUTPUT_ROTATION], 1);
    for (int i = 0; i < RAYGEM_OUTPUT_COUNT; i++) {
        check_alone(s, i, expected[i], 0);
        free(expected[i]);
    }
    free(s.matrices);
    free(s.starts);
}

Test(marks, each_output_alone_is_what_it_is_among_all) {
    for (int variant = 0; variant < 8; variant++) {
        check_each_output(variant & 1 ? sizeof(float) : sizeof(double),
                          variant & 2 ? RAYGEM_METHOD_DESCENT : RAYGEM_METHOD_CERTIFIED,
                          variant >> 2);
    }
}

/* Past 32768 matrices a warp of the rare kernel searches more marks than it has threads. */
Test(marks, long_spans_lose_none) {
    enum { PERIOD = 1001, REPEATS = 70 };
    double *period = mixed_batch(PERIOD);
    double *expected = corrected_batch(period, PERIOD);
    void *device;
    assert_cuda(cudaMalloc(&device, (size_t)REPEATS * PERIOD * MATRIX_SIZE));
    double(*periods)[PERIOD][36] = device;
    for (int i = 0; i < REPEATS; i++) {
        assert_cuda(cudaMemcpy(periods[i], period, sizeof *periods, cudaMemcpyHostToDevice));
    }
    assert_ok(correct_into(device, device, (size_t)REPEATS * PERIOD,
                           on_cuda(RAYGEM_MEMORY_DEVICE, NULL)));
    for (int i = 0; i < REPEATS; i++) {
        assert_device_holds(periods[i], expected, sizeof *periods);
    }
    free(period);
    free(expected);
}
