/* Help, wrong usage, raygem info and raygem selftest. */
#include <unistd.h>

#include "sandbox.h"

SANDBOXED_SUITE(usage);

#define WITHOUT_CUDA "RAYGEM_CUDA_MODULE=/absent.so "
#define EMULATED "RAYGEM_CUDA_MODULE='" EMULATED_DEVICE "' "

Test(usage, help_and_version) {
    static const char *const commands[] = {"correct",  "relpose", "abspose",
                                           "generate", "info",    "selftest"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        RUN("raygem --help");
        expect_in(printed.bytes, commands[i]);
        RUN("raygem %s -h >a; raygem help %s | cmp - a; grep '^Usage: raygem %s' a", commands[i],
            commands[i], commands[i]);
    }
    RUN("raygem --version");
    expect_in(printed.bytes, raygem_version());
}

Test(usage, mistakes_are_named) {
    static const char *const cases[][2] = {
        {"", "Usage:"},
        {"mend", "unknown command \"mend\""},
        {"correct", "IN is missing"},
        {"correct a b", "unexpected argument \"b\""},
        {"correct a --fast", "unknown option --fast"},
        {"correct a -qx", "unknown option -x"},
        {"correct a -o", "-o needs a value"},
        {"correct a -o ''", "--output takes a path"},
        {"correct a --method cert", "--method takes certified|descent, not \"cert\""},
        {"correct a --threads -1", "--threads takes"},
        {"correct a --threads 3000000000", "--threads takes"},
        {"correct a --tolerance nan", "--tolerance takes"},
        {"generate -n 1.5", "--count takes"},
        {"relpose a", "give the threshold"},
        {"relpose a --threshold-px 2", "--focal-px"},
        {"relpose a --threshold-px 2 --focal-px 0", "up to 90 degrees"},
        {"relpose a --threshold-px 2 --focal-px 800 --threshold-deg 1", "not both"},
        {"abspose a --threshold-deg 1 --confidence 2", "confidence"},
        {"abspose --threshold-deg 1", "FILE is missing"},
        {"abspose --threshold-deg 1 - -", "only once"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expect_exit(2, "raygem %s", cases[i][0]);
        expect_in(complained.bytes, cases[i][1]);
        cr_assert_eq(printed.size, 0);
    }
}

Test(usage, a_missing_back_end_is_named) {
    RUN(WITHOUT_CUDA "RAYGEM_ISA=baseline raygem info");
    expect_in(printed.bytes, "\nisa: baseline\n");
    expect_in(printed.bytes, "\ncuda: unavailable: ");
    RUN("raygem generate -o in");
    expect_exit(3, WITHOUT_CUDA "raygem correct in -o out --backend cuda");
    expect_in(complained.bytes, "CUDA");
    expect_exit(3, WITHOUT_CUDA "raygem relpose in --threshold-deg 1 --backend cuda");
    expect_exit(3, WITHOUT_CUDA "raygem selftest --backend cuda");
    expect_exit(3, "RAYGEM_ISA=abacus raygem correct in -o out");
    expect_files("in");
}

Test(usage, selftest_covers_every_instruction_set) {
    RUN(WITHOUT_CUDA "raygem selftest");
    for (size_t i = 0; raygem_available_isa(i) != NULL; i++) {
        expect_in(printed.bytes, raygem_available_isa(i));
    }
    expect_in(printed.bytes, "skipped cuda");
}

Test(usage, selftest_notices_a_wrong_result) {
    expect_exit(1, "WRONG_TAIL=1 raygem_faulty selftest --backend cpu");
    expect_in(printed.bytes, "FAILED  cpu  baseline correct float64 certified: matrix 602");
}

Test(usage, the_cuda_back_end_is_reached) {
    if (access(EMULATED_DEVICE, R_OK) != 0) {
        cr_skip_test("the emulated device is not built");
    }
    RUN(EMULATED "raygem selftest --backend cuda");
    expect_in(printed.bytes, "17 checks passed");
    RUN("raygem generate -n 300 -o - | " EMULATED "raygem correct - -o out --backend cuda");
    expect_in(complained.bytes, "cuda), 300 certified");
}
