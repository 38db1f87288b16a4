#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/buffer.h"
#include "commands/commands.h"
#include "io/cleanup.h"

static const struct {
    const char *name;
    exit_code (*run)(int argc, char **argv);
    const char *purpose;
} commands[] = {
    {"correct", run_correct, "correct 6x6 matrices to the nearest generalized essential matrix"},
    {"relpose", run_relpose, "relative pose from pairs of rays"},
    {"abspose", run_abspose, "absolute pose from 3D points or lines and the rays that see them"},
    {"generate", run_generate, "make a seeded batch of noisy matrices"},
    {"info", run_info, "show the version, instruction sets and back ends"},
    {"selftest", run_selftest, "check every available back end against the CPU"}};

static void print_overview(FILE *to) {
    fputs("Usage: raygem COMMAND [OPTION]...\n\nCommands:\n", to);
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        fprintf(to, "  %-10s%s\n", commands[i].name, commands[i].purpose);
    }
    fputs("\nOptions:\n"
          "  -h, --help     show this help; after a command, that command's\n"
          "  -V, --version  show the version\n\n"
          "Exit status: 0 done, 1 bad input or failed I/O, 2 wrong usage, 3 back end unavailable\n",
          to);
}

static bool is(const char *word, const char *name) { return strcmp(word, name) == 0; }

static exit_code run_command(int argc, char **argv) {
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (is(argv[0], commands[i].name)) {
            return commands[i].run(argc, argv);
        }
    }
    return conclude(FAIL_USAGE("unknown command \"%s\"; see raygem --help", argv[0]));
}

static exit_code dispatch(int argc, char **argv) {
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    if (is(argv[1], "--version") || is(argv[1], "-V")) {
        printf("raygem %s\n", raygem_version());
        return EXIT_DONE;
    }
    if (!is(argv[1], "--help") && !is(argv[1], "-h") && !is(argv[1], "help")) {
        return run_command(argc - 1, argv + 1);
    }
    if (argc > 2) {
        return run_command(2, (char *[]){argv[2], "--help", NULL});
    }
    print_overview(stdout);
    return EXIT_DONE;
}

/* Otherwise an output file could take the number of a closed stream, and receive our messages.
 * Each is opened the wrong way round, so using it still fails. */
static void occupy_closed_streams(void) {
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0) {
            open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
        }
    }
}

int main(int argc, char **argv) {
    occupy_closed_streams();
    install_cleanup();
    const exit_code code = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        return conclude(FAIL_TO("write", "standard output"));
    }
    return code;
}
