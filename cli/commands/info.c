#include <stdio.h>

#include "commands/arguments.h"
#include "commands/commands.h"

static void print_part(const char *name, raygem_error error, const char *text) {
    printf("%s: %s%s\n", name, error == RAYGEM_OK ? "" : "unavailable: ", text);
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
    char text[1024];
    print_part("cpu", raygem_describe_backend(RAYGEM_BACKEND_CPU, text, sizeof text), text);
    print_part("cuda", raygem_describe_backend(RAYGEM_BACKEND_CUDA, text, sizeof text), text);
    print_part("cublas", raygem_describe_cublas(text, sizeof text), text);
    return EXIT_DONE;
}
