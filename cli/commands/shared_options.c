#include "commands/arguments.h"

static command_option choice(const char *name, void *value, const char *words, const char *help) {
    return (command_option){name, 0, OPTION_CHOICE, value, words, help};
}

command_option output_option(const char **path) {
    return (command_option){"output", 'o', OPTION_PATH, path, "OUT", "write here; - is a pipe"};
}

command_option format_option(output_format *format) {
    return choice("format", format, "auto|npy|text|csv|tsv", "of the output");
}

command_option backend_option(raygem_backend *backend) {
    return choice("backend", backend, "auto|cpu|cuda", "where to compute");
}

command_option threads_option(int *threads) {
    return (command_option){"threads", 'j', OPTION_INT, threads, "N", "at most N; 0 is all cores"};
}

command_option decimal_option(decimal_choice *decimal) {
    return choice("decimal", decimal, "auto|point|comma", "the decimal mark of a text");
}

command_option header_option(header_choice *header) {
    return choice("header", header, "auto|yes|no", "whether a first row of numbers is a header");
}

command_option quiet_option(bool *quiet) {
    return (command_option){"quiet", 'q', OPTION_FLAG, quiet, NULL, "no progress, no summary"};
}
