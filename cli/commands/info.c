#include <stdio.h>

#include "commands/arguments.h"
#include "commands/commands.h"

static void print_backend(const char *name, raygem_backend backend) {
    char text[512];
    const bool available = raygem_describe_backend(backend, text, sizeof text) == RAYGEM_OK;
    printf("%s: %s%s\n", name, available ? "" : "unavailable: ", text);
}

exit_code run_info(int argc, char **argv) {
    const command_syntax syntax = {
        .synopsis = "", .description = "Shows the version, and what raygem would run on here."};
    operands none;
    exit_code code;
    if (!parse_arguments(&syntax, argc, argv, &none, &code)) {
        return code;
    }
    printf("version: %s\nisa: %s\navailable isas:", raygem_version(), raygem_isa());
    for (size_t i = 0; raygem_available_isa(i) != NULL; i++) {
        printf(" %s", raygem_available_isa(i));
    }
    printf("\nthreads: %d\n", raygem_default_threads());
    print_backend("cpu", RAYGEM_BACKEND_CPU);
    print_backend("cuda", RAYGEM_BACKEND_CUDA);
    return EXIT_DONE;
}
