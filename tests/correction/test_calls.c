/* Refused calls, structs from other releases, and the choice of instruction set. */
#include <criterion/criterion.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <raygem/raygem.h>

static double matrices[3][36];
static double distances[2] = {-1, -1};

static raygem_error correct_two(const raygem_correct_options *options) {
    raygem_outputs_f64 outputs = raygem_no_outputs_f64();
    outputs.distance = distances;
    return raygem_correct_f64(matrices[0], NULL, 2, &outputs, options);
}

static void assert_refused(raygem_error error, const char *cause) {
    cr_assert_eq(error, RAYGEM_ERROR_ARGUMENT, "%s", cause);
    cr_assert_not_null(strstr(raygem_last_error(), cause), "%s", raygem_last_error());
    cr_assert_eq(distances[0], -1);
}

#define ASSERT_OPTION_REFUSED(field, value)                                                        \
    do {                                                                                           \
        raygem_correct_options options = raygem_correct_defaults();                                \
        options.field = value;                                                                     \
        assert_refused(correct_two(&options), "options." #field);                                  \
    } while (0)

Test(calls, a_bad_option_is_named) {
    ASSERT_OPTION_REFUSED(struct_size, 0);
    ASSERT_OPTION_REFUSED(backend, 7);
    ASSERT_OPTION_REFUSED(threads, -1);
    ASSERT_OPTION_REFUSED(method, 2);
    ASSERT_OPTION_REFUSED(tolerance, NAN);
    ASSERT_OPTION_REFUSED(tolerance, -1);
    ASSERT_OPTION_REFUSED(max_iterations, -1);
    ASSERT_OPTION_REFUSED(memory, 2);
    ASSERT_OPTION_REFUSED(device, -2);
}

Test(calls, missing_and_overlapping_arrays_are_named) {
    raygem_outputs_f64 outputs = raygem_no_outputs_f64();
    assert_refused(raygem_correct_f64(NULL, NULL, 1, &outputs, NULL), "matrices is NULL");
    assert_refused(raygem_correct_f64(matrices[0], NULL, 1, NULL, NULL), "outputs is NULL");
    assert_refused(raygem_correct_f64(matrices[0], NULL, SIZE_MAX, &outputs, NULL), "count");
    outputs.matrix = matrices[1];
    assert_refused(raygem_correct_f64(matrices[0], NULL, 2, &outputs, NULL),
                   "outputs.matrix overlaps matrices");
    outputs.gap = matrices[1] + 35;
    assert_refused(raygem_correct_f64(matrices[0], NULL, 1, &outputs, NULL),
                   "outputs.gap overlaps outputs.matrix");
    cr_assert_eq(raygem_correct_f64(NULL, NULL, 0, &outputs, NULL), RAYGEM_OK);
}

Test(calls, options_from_a_later_release_work_unless_they_ask_for_something_new) {
    struct {
        raygem_correct_options known;
        uint64_t added;
    } later = {.added = 1};
    raygem_init_correct_options(&later.known, sizeof later);
    cr_assert(later.added == 0 && later.known.device == -1);
    later.added = 1;
    assert_refused(correct_two(&later.known), "newer than raygem");
    later.added = 0;
    cr_assert_eq(correct_two(&later.known), RAYGEM_OK);
    cr_assert_float_eq(distances[1], sqrt(6), 1e-15);
}

Test(calls, the_instruction_set_can_be_chosen) {
    cr_assert_eq(raygem_set_isa("mmx"), RAYGEM_ERROR_UNAVAILABLE);
    cr_assert_not_null(strstr(raygem_last_error(), "mmx"));
    const char *last = raygem_available_isa(0);
    for (size_t i = 1; raygem_available_isa(i) != NULL; i++) {
        last = raygem_available_isa(i);
    }
    cr_assert_eq(raygem_set_isa(last), RAYGEM_OK);
    cr_assert_str_eq(raygem_isa(), last);

    unsetenv("RAYGEM_ISA");
    cr_assert_eq(raygem_set_isa(NULL), RAYGEM_OK);
    cr_assert_str_eq(raygem_isa(), raygem_available_isa(0));

    setenv("RAYGEM_ISA", "mmx", 1);
    cr_assert_eq(raygem_set_isa(NULL), RAYGEM_OK);
    cr_assert_eq(correct_two(NULL), RAYGEM_ERROR_UNAVAILABLE);
    cr_assert_not_null(strstr(raygem_last_error(), "RAYGEM_ISA"));
    setenv("RAYGEM_ISA", last, 1);
    cr_assert_str_eq(raygem_isa(), last);
}

Test(calls, the_callers_subnormal_numbers_survive_a_call) {
    cr_assert_eq(correct_two(NULL), RAYGEM_OK);
    volatile double smallest = DBL_MIN;
    smallest /= 4;
    cr_assert_eq(smallest * 4, DBL_MIN);
}

Test(calls, statuses_have_names) {
    cr_assert_str_eq(raygem_status_name(RAYGEM_CERTIFIED), "certified");
    cr_assert_str_eq(raygem_status_name(RAYGEM_ZERO_SCALE), "zero_scale");
    cr_assert_str_eq(raygem_status_name((raygem_status)99), "unknown");
}
