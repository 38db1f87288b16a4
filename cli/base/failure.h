/* How a failure travels: a function returns false, and its thread keeps the cause. */
#ifndef CLI_FAILURE_H
#define CLI_FAILURE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <raygem/core.h>

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

typedef enum exit_code {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,
    EXIT_USAGE = 2,
    EXIT_UNAVAILABLE = 3
} exit_code;

typedef struct failure {
    exit_code code;
    uint64_t line;      /* 0 where no line is to blame */
    char message[5120]; /* room for the longest path and a cause */
} failure;

/* What asking for the next line, row or record gave. */
typedef enum step { STEP_FAILED, STEP_END, STEP_OK } step;

failure *last_failure(void);

PRINTF_LIKE(4)
void record_failure(exit_code code, const char *file, uint64_t line, const char *format, ...);

static inline bool failed(void) { return false; }

/* These record a cause and give false. They are macros so that analysers can see the false. */
#define FAIL(...) (record_failure(EXIT_FAILED, NULL, 0, __VA_ARGS__), failed())
#define FAIL_USAGE(...) (record_failure(EXIT_USAGE, NULL, 0, __VA_ARGS__), failed())
#define FAIL_IN(file, ...) (record_failure(EXIT_FAILED, file, 0, __VA_ARGS__), failed())
#define FAIL_AT(file, line, ...) (record_failure(EXIT_FAILED, file, line, __VA_ARGS__), failed())

/* Records "FILE: cannot ACTION: " and the text of errno. */
void record_system_failure(const char *file, const char *action);
#define FAIL_TO(action, file) (record_system_failure(file, action), failed())

/* Whether a library call ran; if not, its message becomes the failure. */
bool library_ran(raygem_error error);

/* One line on stderr, with any bytes that a terminal would obey or garble escaped. */
void print_failure(void);

/* The start of a piece of input, short enough to quote in a message. */
typedef struct excerpt {
    char text[44];
} excerpt;

excerpt excerpt_of(const char *begin, const char *end);

#endif
