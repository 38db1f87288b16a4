#include <stdio.h>

#include "commands/arguments.h"
#include "commands/checks.h"
#include "commands/commands.h"

typedef struct tally {
    size_t passed, failed;
} tally;

static void record(tally *checks, check_target target, const char *subject, bool ok) {
    const bool on_cuda = target.backend == RAYGEM_BACKEND_CUDA;
    printf("%-7s %-4s %-8s %s%s%s\n", ok ? "ok" : "FAILED", on_cuda ? "cuda" : "cpu",
           on_cuda ? "" : target.isa, subject, ok ? "" : ": ", ok ? "" : last_failure()->message);
    fflush(stdout);
    checks->passed += ok;
    checks->failed += !ok;
}

static void run_checks(tally *checks, check_target target) {
    for (size_t size = sizeof(double); size >= sizeof(float); size /= 2) {
        for (int variant = 0; variant < 4; variant++) {
            const bool descent = variant >= 2;
            const bool up_to_scale = variant % 2 == 1;
            const raygem_method method = descent ? RAYGEM_METHOD_DESCENT : RAYGEM_METHOD_CERTIFIED;
            char subject[64];
            snprintf(subject, sizeof subject, "correct float%d %s%s", 8 * (int)size,
                     descent ? "descent" : "certified", up_to_scale ? " up to scale" : "");
            record(checks, target, subject, check_correction(target, size, method, up_to_scale));
        }
    }
    static const char *const kinds[] = {"relpose", "abspose", "abspose from points"};
    for (raygem_pose_kind kind = 0; kind <= RAYGEM_POINT_POSE; kind++) {
        char subject[64];
        record(checks, target, kinds[kind], check_pose(target, kind));
        snprintf(subject, sizeof subject, "%s, long search", kinds[kind]);
        record(checks, target, subject, check_long_search(target, kind));
        snprintf(subject, sizeof subject, "%s, stages", kinds[kind]);
        record(checks, target, subject, check_stages(target, kind));
    }
}

static bool test_backends(raygem_backend wanted) {
    tally checks = {0};
    for (size_t i = 0; wanted != RAYGEM_BACKEND_CUDA && raygem_available_isa(i) != NULL; i++) {
        run_checks(&checks, (check_target){RAYGEM_BACKEND_CPU, raygem_available_isa(i)});
    }
    if (wanted != RAYGEM_BACKEND_CPU) {
        char device[512];
        const raygem_error error =
            raygem_describe_backend(RAYGEM_BACKEND_CUDA, device, sizeof device);
        if (wanted == RAYGEM_BACKEND_CUDA && !library_ran(error)) {
            return false;
        }
        printf("%-7s cuda %-8s %s\n", error == RAYGEM_OK ? "device" : "skipped", "", device);
        if (error == RAYGEM_OK) {
            run_checks(&checks, (check_target){RAYGEM_BACKEND_CUDA, raygem_available_isa(0)});
        }
    }
    printf("%zu checks passed\n", checks.passed);
    return checks.failed == 0 || FAIL("%zu checks failed", checks.failed);
}

static const char description[] =
    "Corrects matrices and estimates poses on every instruction set and back end that is\n"
    "available, and checks the results against known answers and the CPU's baseline code.";

exit_code run_selftest(int argc, char **argv) {
    raygem_backend backend = RAYGEM_BACKEND_AUTO;
    const command_option options[] = {{"backend", 0, OPTION_CHOICE, &backend, "auto|cpu|cuda",
                                       "test only this one, which must be there"}};
    const command_syntax syntax = {" [OPTION]...",    description, options,
                                   COUNT_OF(options), NULL,        false};
    operands none;
    exit_code code;
    return parse_arguments(&syntax, argc, argv, &none, &code) ? conclude(test_backends(backend))
                                                              : code;
}
