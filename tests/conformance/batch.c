#include "batch.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

enum { GUARD_VALUE = 0xa5 };

static const precision precisions[] = {{sizeof(double), 1e6, 1e-10, 1e-12, DBL_EPSILON},
                                       {sizeof(float), 100, 1e-5, 1e-5, FLT_EPSILON}};
static const size_t widths[ARRAY_COUNT] = {36, 9, 3, 1, 1, 1, 1, 1, 36, 9};

static size_t item_bytes(const call *c, array which) {
    const size_t each = which == ITERATIONS ? sizeof(uint32_t) : which == STATUS ? 1 : c->real_size;
    return widths[which] * each;
}

size_t array_bytes(const call *c, array which) { return c->count * item_bytes(c, which); }

#define OUTPUTS(a)                                                                                 \
    { sizeof outputs, (a)[0], (a)[1], (a)[2], (a)[3], (a)[4], (a)[5], (a)[6], (a)[7] }

raygem_error make_call(const call *c) {
    void *const *a = c->arrays;
    if (c->real_size == sizeof(float)) {
        const raygem_outputs_f32 outputs = OUTPUTS(a);
        return raygem_correct_f32(a[INPUT], a[START], c->count, &outputs, &c->options);
    }
    const raygem_outputs_f64 outputs = OUTPUTS(a);
    return raygem_correct_f64(a[INPUT], a[START], c->count, &outputs, &c->options);
}

void in_both_precisions(void (*check)(const precision *)) {
    if (target_name(0) == NULL) {
        cr_skip_test("nothing to run on");
    }
    check(&precisions[0]);
    check(&precisions[1]);
}

void on_each_target(void (*check)(const precision *, size_t target)) {
    if (target_name(0) == NULL) {
        cr_skip_test("nothing to run on");
    }
    for (size_t target = 0; target_name(target) != NULL; target++) {
        check(&precisions[0], target);
        check(&precisions[1], target);
    }
}

static unsigned char *payload(const batch *b, array which) {
    return b->blocks[which] + GUARD_BYTES + b->misalignment;
}

static unsigned char *item(const batch *b, array which, size_t index) {
    return (unsigned char *)b->c.arrays[which] + index * item_bytes(&b->c, which);
}

batch new_batch(const precision *p, size_t count, size_t misalignment) {
    batch b = {.c = {p->real_size, count, {NULL}, raygem_correct_defaults()},
               .p = p,
               .misalignment = misalignment};
    for (array which = 0; which < ARRAY_COUNT; which++) {
        const size_t bytes = misalignment + array_bytes(&b.c, which) + 2 * GUARD_BYTES;
        if (posix_memalign((void **)&b.blocks[which], 64, bytes) != 0) {
            abort();
        }
        memset(b.blocks[which], GUARD_VALUE, bytes);
        b.c.arrays[which] = which == START ? NULL : payload(&b, which);
    }
    return b;
}

batch batch_of_families(const precision *p, size_t count, uint64_t seed) {
    batch b = new_batch(p, count, 0);
    random_source source = {seed};
    for (size_t i = 0; i < count; i++) {
        double matrix[36];
        draw_from_family(&source, (family)(i % FAMILY_COUNT), p->largest_entry, matrix);
        put(&b, INPUT, i, matrix);
    }
    return b;
}

batch noisy_batch(const precision *p, size_t count, double noise) {
    batch b = new_batch(p, count, 0);
    random_source source = {count};
    for (size_t i = 0; i < count; i++) {
        double matrix[36];
        draw_noisy(&source, noise, matrix);
        put(&b, INPUT, i, matrix);
    }
    return b;
}

batch copy_of_inputs(const batch *b, size_t first, size_t count, size_t misalignment) {
    batch copy = new_batch(b->p, count, misalignment);
    copy.c.options = b->c.options;
    memcpy(copy.c.arrays[INPUT], item(b, INPUT, first), array_bytes(&copy.c, INPUT));
    if (b->c.arrays[START] != NULL) {
        use_starts(&copy);
        memcpy(copy.c.arrays[START], item(b, START, first), array_bytes(&copy.c, START));
    }
    return copy;
}

void use_starts(batch *b) { b->c.arrays[START] = payload(b, START); }

void free_batch(batch *b) {
    for (array which = 0; which < ARRAY_COUNT; which++) {
        free(b->blocks[which]);
    }
}

static int is_guard(const unsigned char *bytes, size_t count) {
    return count == 0 || (bytes[0] == GUARD_VALUE && memcmp(bytes, bytes + 1, count - 1) == 0);
}

void run(batch *b, size_t target) {
    snprintf(b->label, sizeof b->label, "%s, %zu bits, %zu matrices", target_name(target),
             8 * b->c.real_size, b->c.count);
    batch before = copy_of_inputs(b, 0, b->c.count, 0);
    cr_assert_eq(call_target(target, &b->c), RAYGEM_OK, "%s: %s", b->label, raygem_last_error());
    for (array which = 0; which < ARRAY_COUNT; which++) {
        const unsigned char *bytes = payload(b, which);
        const size_t size = array_bytes(&b->c, which);
        cr_assert(is_guard(bytes - GUARD_BYTES, GUARD_BYTES) && is_guard(bytes + size, GUARD_BYTES),
                  "%s: a guard of array %d was overwritten", b->label, which);
        if (which >= INPUT && b->c.arrays[which] && b->c.arrays[which - INPUT] != bytes) {
            cr_assert_eq(memcmp(bytes, before.c.arrays[which], size), 0, "%s: input %d changed",
                         b->label, which);
        }
    }
    free_batch(&before);
}

void put(batch *b, array which, size_t index, const double *numbers) {
    for (size_t i = 0; i < widths[which]; i++) {
        const float narrow = (float)numbers[i];
        const void *from = b->c.real_size == sizeof narrow ? (const void *)&narrow : &numbers[i];
        memcpy(item(b, which, index) + i * b->c.real_size, from, b->c.real_size);
    }
}

void get(const batch *b, array which, size_t index, double *numbers) {
    for (size_t i = 0; i < widths[which]; i++) {
        const unsigned char *from = item(b, which, index) + i * b->c.real_size;
        float narrow;
        uint32_t whole;
        if (which == STATUS) {
            numbers[i] = *from;
        } else if (which == ITERATIONS) {
            memcpy(&whole, from, sizeof whole);
            numbers[i] = whole;
        } else if (b->c.real_size == sizeof narrow) {
            memcpy(&narrow, from, sizeof narrow);
            numbers[i] = narrow;
        } else {
            memcpy(&numbers[i], from, sizeof *numbers);
        }
    }
}

double number(const batch *b, array which, size_t index) {
    double numbers[36] = {0};
    get(b, which, index, numbers);
    return numbers[0];
}

double measured_distance(const batch *b, size_t index) {
    double given[36];
    double fitted[36] = {0};
    get(b, INPUT, index, given);
    get(b, MATRIX, index, fitted);
    const double scale = number(b, SCALE, index);
    for (int i = 0; i < 36; i++) {
        fitted[i] *= scale;
    }
    return distance_between(given, fitted, 36);
}

double size_of_input(const batch *b, size_t index) {
    double given[36];
    get(b, INPUT, index, given);
    return 1 + norm_of(given, 36);
}

void assert_same_result(const batch *a, size_t in_a, const batch *b, size_t in_b) {
    for (array which = 0; which < OUTPUT_COUNT; which++) {
        if (a->c.arrays[which] != NULL && b->c.arrays[which] != NULL &&
            memcmp(item(a, which, in_a), item(b, which, in_b), item_bytes(&a->c, which)) != 0) {
            cr_assert_fail("%s: output %d of matrix %zu differs", b->label, which, in_b);
        }
    }
}

void assert_consistent(const batch *b, size_t index) {
    double matrix[36];
    double rotation[9];
    double translation[3];
    double composed[36];
    get(b, MATRIX, index, matrix);
    get(b, ROTATION, index, rotation);
    get(b, TRANSLATION, index, translation);
    compose_essential(rotation, translation, composed);
    const double structure = structure_error(matrix);
    const double pose = distance_between(matrix, composed, 36) / norm_of(matrix, 36);
    const double distance =
        fabs(number(b, DISTANCE, index) - measured_distance(b, index)) / size_of_input(b, index);
    cr_assert(structure <= b->p->structure_tolerance && pose <= 4 * b->p->epsilon &&
                  distance <= 16 * b->p->epsilon && number(b, GAP, index) >= 0 &&
                  (b->c.options.up_to_scale || number(b, SCALE, index) == 1),
              "%s, matrix %zu: structure %g, pose %g, distance %g, gap %g, scale %g", b->label,
              index, structure, pose, distance, number(b, GAP, index), number(b, SCALE, index));
}

void assert_honest(const batch *b, size_t index, double least) {
    const double size = size_of_input(b, index);
    const double status = number(b, STATUS, index);
    /* At the scale zero, E no longer tells how near the fit came. */
    const int vanishes = number(b, SCALE, index) == 0;
    if (!vanishes) {
        assert_consistent(b, index);
    }
    const double distance = vanishes ? number(b, DISTANCE, index) : measured_distance(b, index);
    const double beyond_gap = distance - hypot(least, sqrt(number(b, GAP, index)));
    cr_assert(
        beyond_gap <= 16 * b->p->epsilon * size &&
            (status == RAYGEM_NOT_CERTIFIED || distance - least <= b->p->distance_tolerance * size),
        "%s, matrix %zu: distance %.17g, least %.17g, gap %g, status %g", b->label, index, distance,
        least, number(b, GAP, index), status);
}

void assert_optimal(const batch *b, size_t index, double least) {
    const int proved = number(b, SCALE, index) == 0 ? RAYGEM_ZERO_SCALE : RAYGEM_CERTIFIED;
    cr_assert_eq(number(b, STATUS, index), proved, "%s, matrix %zu", b->label, index);
    assert_honest(b, index, least);
}
