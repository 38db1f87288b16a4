/* Correction throughput on a GPU, with and without transfers, beside a copy on the device and the
 * CPU. Prints CSV; without a GPU, only its header. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cuda_runtime_api.h>
#include <raygem/raygem.h>

#include "shared.h"
#include "support/families.h"

typedef enum route { DEVICE_COPY, DEVICE, HOST_PINNED, HOST_PAGEABLE, CPU, ROUTE_COUNT } route;
typedef enum place { ON_DEVICE, PINNED, PAGEABLE, PLACE_COUNT } place;

static const struct {
    const char *name;
    place memory;
} routes[ROUTE_COUNT] = {{"device_copy", ON_DEVICE},
                         {"device", ON_DEVICE},
                         {"host_pinned", PINNED},
                         {"host_pageable", PAGEABLE},
                         {"cpu", PAGEABLE}};

typedef struct trial {
    size_t real_size, count;
    raygem_method method;
    double noise;
    void *inputs[PLACE_COUNT], *outputs[PLACE_COUNT];
} trial;

static void require_cuda(cudaError_t status) {
    require(status == cudaSuccess, cudaGetErrorString(status));
}

static size_t size_of(const trial *t) { return t->count * 36 * t->real_size; }

static void allocate(void *arrays[PLACE_COUNT], size_t size) {
    require_cuda(cudaMalloc(&arrays[ON_DEVICE], size));
    require_cuda(cudaMallocHost(&arrays[PINNED], size));
    arrays[PAGEABLE] = malloc(size);
    require(arrays[PAGEABLE] != NULL, "out of memory");
}

static void release(void *arrays[PLACE_COUNT]) {
    require_cuda(cudaFree(arrays[ON_DEVICE]));
    require_cuda(cudaFreeHost(arrays[PINNED]));
    free(arrays[PAGEABLE]);
}

static void fill_inputs(const trial *t) {
    random_source source = {1};
    for (size_t i = 0; i < t->count; i++) {
        double matrix[36];
        float narrow[36];
        draw_noisy(&source, t->noise, matrix);
        for (int j = 0; j < 36; j++) {
            narrow[j] = (float)matrix[j];
        }
        memcpy((char *)t->inputs[PAGEABLE] + i * 36 * t->real_size,
               t->real_size == sizeof(float) ? (void *)narrow : matrix, 36 * t->real_size);
    }
    memcpy(t->inputs[PINNED], t->inputs[PAGEABLE], size_of(t));
    require_cuda(
        cudaMemcpy(t->inputs[ON_DEVICE], t->inputs[PINNED], size_of(t), cudaMemcpyHostToDevice));
}

static raygem_error correct(const trial *t, route way) {
    const place memory = routes[way].memory;
    raygem_correct_options options = raygem_correct_defaults();
    options.method = t->method;
    options.backend = way == CPU ? RAYGEM_BACKEND_CPU : RAYGEM_BACKEND_CUDA;
    options.memory = memory == ON_DEVICE ? RAYGEM_MEMORY_DEVICE : RAYGEM_MEMORY_HOST;
    if (t->real_size == sizeof(float)) {
        raygem_outputs_f32 outputs = raygem_no_outputs_f32();
        outputs.matrix = t->outputs[memory];
        return raygem_correct_f32(t->inputs[memory], NULL, t->count, &outputs, &options);
    }
    raygem_outputs_f64 outputs = raygem_no_outputs_f64();
    outputs.matrix = t->outputs[memory];
    return raygem_correct_f64(t->inputs[memory], NULL, t->count, &outputs, &options);
}

/* The best of some runs, from the call until the device is idle. */
static double ns_per_matrix(const trial *t, route way, int runs) {
    double best = INFINITY;
    for (int run = 0; run < runs; run++) {
        const double start = now_ns();
        if (way == DEVICE_COPY) {
            require_cuda(cudaMemcpyAsync(t->outputs[ON_DEVICE], t->inputs[ON_DEVICE], size_of(t),
                                         cudaMemcpyDeviceToDevice, NULL));
        } else {
            require(correct(t, way) == RAYGEM_OK, raygem_last_error());
        }
        require_cuda(cudaDeviceSynchronize());
        best = fmin(best, now_ns() - start);
    }
    return best / (double)t->count;
}

/* The three routes through the GPU run the same kernels. */
static void require_same_results(const trial *t) {
    require(memcmp(t->outputs[PINNED], t->outputs[PAGEABLE], size_of(t)) == 0,
            "pinned and pageable arrays gave different results");
    require_cuda(cudaMemcpy(t->outputs[PAGEABLE], t->outputs[ON_DEVICE], size_of(t),
                            cudaMemcpyDeviceToHost));
    require(memcmp(t->outputs[PINNED], t->outputs[PAGEABLE], size_of(t)) == 0,
            "host and device arrays gave different results");
}

static void measure(trial t, const char *device, int runs) {
    allocate(t.inputs, size_of(&t));
    allocate(t.outputs, size_of(&t));
    fill_inputs(&t);
    double ns[ROUTE_COUNT];
    for (route way = 0; way < ROUTE_COUNT; way++) {
        if (way == CPU) {
            require_same_results(&t);
        }
        ns[way] = ns_per_matrix(&t, way, runs);
        print_quoted(device);
        printf(",%s,%s,%g,%zu,%s,%.4g,%.4g,%.3g\n",
               t.real_size == sizeof(float) ? "float" : "double",
               t.method == RAYGEM_METHOD_DESCENT ? "descent" : "certified", t.noise, t.count,
               routes[way].name, ns[way], 2 * 36 * (double)t.real_size / ns[way],
               ns[way] / ns[DEVICE_COPY]);
    }
    release(t.inputs);
    release(t.outputs);
}

int main(int argc, char **argv) {
    char device[512];
    const int is_quick =
        begin(argc, argv,
              "device,precision,method,noise,count,route,ns_per_matrix,gb_per_s,times_device_copy",
              device, sizeof device);
    const size_t most = is_quick ? 1 << 10 : 1 << 21;
    const int runs = is_quick ? 2 : 7;
    for (size_t real_size = sizeof(double); real_size >= sizeof(float); real_size /= 2) {
        const trial trials[] = {{real_size, most / 512, RAYGEM_METHOD_CERTIFIED, 0.1, {0}, {0}},
                                {real_size, most, RAYGEM_METHOD_CERTIFIED, 0.1, {0}, {0}},
                                {real_size, most, RAYGEM_METHOD_CERTIFIED, 10, {0}, {0}},
                                {real_size, most, RAYGEM_METHOD_DESCENT, 0.1, {0}, {0}}};
        for (size_t i = 0; i < sizeof trials / sizeof *trials; i++) {
            measure(trials[i], device, runs);
        }
    }
    return 0;
}
