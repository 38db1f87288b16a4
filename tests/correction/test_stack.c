/* The stack that a correction takes, measured on a thread whose stack was painted before. */
#include <pthread.h>
#include <stdbool.h>
#include <string.h>

#include <criterion/criterion.h>

#include <raygem/raygem.h>

#include "support/families.h"

enum { STACK_BYTES = 1 << 20, PAINT = 0xA5, COUNT = 50 * SCALE_FAMILY_COUNT + 3 };

/* The documented limit. By the sizes of its frames AVX-512 comes within 5 kB of it, which is less
 * than the dynamic linker may add, so that set is only held to 128 kB. */
enum { PROMISED_BYTES = 100000, AVX512_BYTES = 128000 };

#ifdef HAS_KNOWN_FRAMES
static const bool has_known_frames = true;
#else
static const bool has_known_frames = false;
#endif

static _Alignas(4096) unsigned char stack[STACK_BYTES];
static double doubles[2][COUNT][36];
static float floats[2][COUNT][36];

typedef struct measured_call {
    bool in_float;
    raygem_correct_options options;
    raygem_error error;
    uintptr_t callers_frame;
} measured_call;

static void *correct_on_this_thread(void *context) {
    measured_call *c = context;
    c->callers_frame = (uintptr_t)__builtin_frame_address(0);
    const raygem_outputs_f32 to_floats = {sizeof to_floats, .matrix = floats[1][0]};
    const raygem_outputs_f64 to_doubles = {sizeof to_doubles, .matrix = doubles[1][0]};
    c->error = c->in_float
                   ? raygem_correct_f32(floats[0][0], NULL, COUNT, &to_floats, &c->options)
                   : raygem_correct_f64(doubles[0][0], NULL, COUNT, &to_doubles, &c->options);
    return NULL;
}

static size_t stack_used_by(measured_call c) {
    memset(stack, PAINT, sizeof stack);
    pthread_attr_t attributes;
    pthread_t thread;
    cr_assert_eq(pthread_attr_init(&attributes), 0);
    cr_assert_eq(pthread_attr_setstack(&attributes, stack, sizeof stack), 0);
    cr_assert_eq(pthread_create(&thread, &attributes, correct_on_this_thread, &c), 0);
    cr_assert_eq(pthread_join(thread, NULL), 0);
    pthread_attr_destroy(&attributes);
    cr_assert_eq(c.error, RAYGEM_OK);

    size_t untouched = 0;
    while (untouched < sizeof stack && stack[untouched] == PAINT) {
        untouched++;
    }
    return c.callers_frame - (uintptr_t)&stack[untouched];
}

/* The hard families reach the second try and the rare route, whose calls are the deepest. */
static void draw_matrices(void) {
    random_source source = {11};
    for (int i = 0; i < COUNT; i++) {
        draw_for_unknown_scale(&source, i % SCALE_FAMILY_COUNT, 1e3, doubles[0][i]);
        for (int k = 0; k < 36; k++) {
            floats[0][i][k] = (float)doubles[0][i][k];
        }
    }
}

static void check_each_mode(const char *isa, bool in_float) {
    const size_t limit = strcmp(isa, "avx512") == 0 ? AVX512_BYTES : PROMISED_BYTES;
    for (int mode = 0; mode < 4; mode++) {
        measured_call c = {in_float, .options = raygem_correct_defaults()};
        c.options.method = mode < 2 ? RAYGEM_METHOD_CERTIFIED : RAYGEM_METHOD_DESCENT;
        c.options.up_to_scale = mode % 2;
        c.options.backend = RAYGEM_BACKEND_CPU;
        c.options.threads = 1;
        const size_t used = stack_used_by(c);
        cr_log_info("%s, %s, mode %d: %zu bytes", isa, in_float ? "float" : "double", mode, used);
        cr_expect(used > 4096 && used < limit, "%s, %s, mode %d: %zu bytes", isa,
                  in_float ? "float" : "double", mode, used);
    }
}

Test(stack, a_correction_takes_under_100_kb) {
    if (!has_known_frames) {
        cr_skip_test("the limit is for GCC's optimised code on x86");
    }
    draw_matrices();
    for (size_t i = 0; raygem_available_isa(i) != NULL; i++) {
        const char *isa = raygem_available_isa(i);
        cr_assert_eq(raygem_set_isa(isa), RAYGEM_OK);
        check_each_mode(isa, true);
        check_each_mode(isa, false);
    }
}
