/* Each takes its own name as argv[0]. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "base/failure.h"

exit_code run_correct(int argc, char **argv);
exit_code run_relpose(int argc, char **argv);
exit_code run_abspose(int argc, char **argv);
exit_code run_generate(int argc, char **argv);
exit_code run_info(int argc, char **argv);
exit_code run_selftest(int argc, char **argv);

/* Prints the failure, if there was one. */
static inline exit_code conclude(bool ok) {
    if (ok) {
        return EXIT_DONE;
    }
    print_failure();
    return last_failure()->code;
}

#endif
