#include "commands/checks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "commands/correction.h"
#include "commands/synthetic.h"
#include "table/schema.h"

/* The count is odd, so that every vector width and block size leaves a tail. */
enum { PER_NOISE_LEVEL = 201, MATRIX_COUNT = 3 * PER_NOISE_LEVEL };
enum { NAN_INDEX = 5, ZERO_INDEX = PER_NOISE_LEVEL + 5, SEED = 1 };

check_target reference_target(void) {
    size_t last = 0;
    while (raygem_available_isa(last + 1) != NULL) {
        last++;
    }
    return (check_target){RAYGEM_BACKEND_CPU, raygem_available_isa(last)};
}

typedef struct trial {
    size_t real_size;
    raygem_correct_options options;
    void *input;
    double true_distances[MATRIX_COUNT]; /* from the matrix that the noise was added to */
} trial;

typedef struct outcome {
    void *matrices;
    buffer memory;
    findings found;
} outcome;

static void make_input(trial *test) {
    static const double noise_levels[] = {1e-3, 0.1, 3};
    const size_t matrix_bytes = MATRIX_SIZE * test->real_size;
    char *input = test->input = allocate(MATRIX_COUNT * matrix_bytes);
    for (size_t level = 0; level < COUNT_OF(noise_levels); level++) {
        const size_t first = level * PER_NOISE_LEVEL;
        make_matrices(SEED, noise_levels[level], first, PER_NOISE_LEVEL, test->real_size,
                      input + first * matrix_bytes, test->true_distances + first);
    }
    /* A NaN in either precision, and a tie among all rotations: both take the rare route. */
    memset(input + NAN_INDEX * matrix_bytes, 0xff, test->real_size);
    memset(input + ZERO_INDEX * matrix_bytes, 0, matrix_bytes);
    test->true_distances[ZERO_INDEX] = sqrt(6);
}

static bool run_trial(const trial *test, check_target target, outcome *result) {
    const size_t size = MATRIX_COUNT * MATRIX_SIZE * test->real_size;
    result->matrices = memcpy(allocate(size), test->input, size);
    result->found = place_findings(&result->memory, test->real_size, MATRIX_COUNT, true);
    raygem_correct_options options = test->options;
    options.backend = target.backend;
    return library_ran(raygem_set_isa(target.isa)) &&
           correct_in_place(result->matrices, MATRIX_COUNT, &result->found, &options);
}

static void load(double *to, const void *reals, size_t real_size, size_t index, size_t width) {
    for (size_t i = 0; i < width; i++) {
        to[i] = real_at(reals, real_size, index * width + i);
    }
}

/* |a - scale b| */
static double distance_between(const double *a, double scale, const double *b, size_t count) {
    double squares = 0;
    for (size_t i = 0; i < count; i++) {
        squares += (a[i] - scale * b[i]) * (a[i] - scale * b[i]);
    }
    return sqrt(squares);
}

/* A rotation, and nothing else, is its own matrix of cofactors and has norm √3. */
static double rotation_defect(const double r[9]) {
    double cofactors[9];
    for (size_t i = 0; i < 9; i++) {
        const double *below = r + (i / 3 + 1) % 3 * 3;
        const double *above = r + (i / 3 + 2) % 3 * 3;
        cofactors[i] =
            below[(i + 1) % 3] * above[(i + 2) % 3] - below[(i + 2) % 3] * above[(i + 1) % 3];
    }
    return distance_between(r, 1, cofactors, 9) + fabs(distance_between(r, 0, r, 9) - sqrt(3));
}

/* Returns what is wrong with one result, or NULL. Comparisons are written to fail on NaN. */
static const char *fault_in(const trial *test, const outcome *ours, const outcome *base, size_t i) {
    const size_t size = test->real_size;
    const findings *found = &ours->found;
    if ((i == NAN_INDEX) != (found->status[i] == RAYGEM_NOT_FINITE)) {
        return "its status is wrong";
    }
    if (i == NAN_INDEX || (i == ZERO_INDEX && test->options.up_to_scale)) {
        return found->status[i] == base->found.status[i] ? NULL : "its status is not the CPU's";
    }
    double given[MATRIX_SIZE];
    double corrected[MATRIX_SIZE];
    double rebuilt[MATRIX_SIZE];
    raygem_pose pose;
    load(given, test->input, size, i, MATRIX_SIZE);
    load(corrected, ours->matrices, size, i, MATRIX_SIZE);
    load(pose.rotation, found->rotation, size, i, 9);
    load(pose.translation, found->translation, size, i, 3);
    raygem_matrix_from_pose_f64(pose.rotation, pose.translation, 1, rebuilt);

    const double accuracy = size == sizeof(float) ? 1e-5 : 1e-10;
    const double slack = accuracy * (1 + distance_between(given, 0, given, MATRIX_SIZE));
    const double norm = distance_between(corrected, 0, corrected, MATRIX_SIZE);
    if (!(rotation_defect(pose.rotation) <= accuracy &&
          distance_between(corrected, 1, rebuilt, MATRIX_SIZE) <= accuracy * norm)) {
        return "it is not the generalized essential matrix of its pose";
    }
    const double scale = real_at(found->scale, size, i);
    const double distance = distance_between(given, scale, corrected, MATRIX_SIZE);
    if (!(fabs(distance - real_at(found->distance, size, i)) <= slack)) {
        return "its distance is misstated";
    }
    const bool certified = found->status[i] == RAYGEM_CERTIFIED;
    if (!certified && test->options.method == RAYGEM_METHOD_CERTIFIED) {
        return "it is not certified";
    }
    const bool comparable = i < PER_NOISE_LEVEL || certified;
    if (comparable && !(distance <= test->true_distances[i] + 2 * slack)) {
        return "it is farther from the input than the true matrix is";
    }
    if (comparable && !(distance <= real_at(base->found.distance, size, i) + 2 * slack)) {
        return "it is farther from the input than the CPU's result is";
    }
    return NULL;
}

bool check_correction(check_target target, size_t real_size, raygem_method method,
                      bool up_to_scale) {
    trial test = {.real_size = real_size, .options = raygem_correct_defaults()};
    test.options.method = method;
    test.options.up_to_scale = up_to_scale;
    make_input(&test);
    outcome base = {0};
    outcome ours = {0};
    bool ok = run_trial(&test, reference_target(), &base) && run_trial(&test, target, &ours);
    for (size_t i = 0; ok && i < MATRIX_COUNT; i++) {
        const char *fault = fault_in(&test, &ours, &base, i);
        ok = fault == NULL || FAIL("matrix %zu: %s", i, fault);
    }
    free(test.input);
    free(base.matrices);
    free(ours.matrices);
    free_buffer(&base.memory);
    free_buffer(&ours.memory);
    return ok;
}
