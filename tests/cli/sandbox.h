/* An empty folder for each test, and a shell that runs the real command in it. */
#ifndef TESTS_SANDBOX_H
#define TESTS_SANDBOX_H

#include <criterion/criterion.h>

#include "base/buffer.h"

void enter_sandbox(void);
void leave_sandbox(void);

#define SANDBOXED_SUITE(name) TestSuite(name, .init = enter_sandbox, .fini = leave_sandbox)

/* What the latest script printed. */
extern buffer printed, complained;

/* Runs a script with sh, and demands this exit status. */
PRINTF_LIKE(2) void expect_exit(int status, const char *format, ...);

#define RUN(...) expect_exit(0, __VA_ARGS__)

void expect_in(const char *text, const char *part);

void write_file(const char *path, const void *bytes, size_t size);

/* The content is terminated, beyond its size. */
void read_file(const char *path, buffer *into);

/* The folder holds these names and no others, hidden ones included. */
void expect_files(const char *sorted_names);

#endif
