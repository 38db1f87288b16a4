#include "sandbox.h"

#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/files.h"

buffer printed, complained;
static char folder[4096];

/* Signals take their default action, whatever the test runner was started with. */
static int run_shell(const char *script) {
    sigset_t all;
    sigfillset(&all);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    pid_t child;
    char *arguments[] = {"sh", "-c", (char *)script, NULL};
    cr_assert_eq(posix_spawn(&child, "/bin/sh", NULL, &attributes, arguments, environ), 0);
    posix_spawnattr_destroy(&attributes);
    int status;
    cr_assert_eq(waitpid(child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void enter_sandbox(void) {
    snprintf(folder, sizeof folder, "%s/raygem-test-XXXXXX", scratch_folder());
    cr_assert_not_null(mkdtemp(folder));
    cr_assert_eq(chdir(folder), 0);
    cr_assert_eq(mkdir("work", S_IRWXU), 0);
    cr_assert_eq(chdir("work"), 0);
    setenv("SANDBOX", folder, 1);
    setenv("LAUNCHERS", LAUNCHERS, 1);
    setenv("LC_ALL", "C", 1);
}

void leave_sandbox(void) {
    run_shell("rm -rf \"${SANDBOX:?}\"");
    free_buffer(&printed);
    free_buffer(&complained);
}

void expect_exit(int status, const char *format, ...) {
    char commands[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(commands, sizeof commands, format, arguments);
    va_end(arguments);
    buffer script = {0};
    append_format(&script, "set -e; PATH=$LAUNCHERS:$PATH; exec </dev/null >../out 2>../err; %s",
                  commands);
    const int got = run_shell(script.bytes);
    free_buffer(&script);
    read_file("../out", &printed);
    read_file("../err", &complained);
    cr_assert_eq(got, status, "%s\nexited with %d, not %d:\n%s", commands, got, status,
                 complained.bytes);
}

void expect_in(const char *text, const char *part) {
    cr_assert_not_null(strstr(text, part), "no \"%s\" in:\n%.2000s", part, text);
}

void write_file(const char *path, const void *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    cr_assert_not_null(file);
    cr_assert_eq(size > 0 ? fwrite(bytes, 1, size, file) : 0, size);
    cr_assert_eq(fclose(file), 0);
}

void read_file(const char *path, buffer *into) {
    struct stat status;
    cr_assert_eq(stat(path, &status), 0, "%s is missing", path);
    FILE *file = fopen(path, "rb");
    cr_assert_not_null(file);
    into->size = 0;
    into->size = fread(reserve(into, (size_t)status.st_size + 1), 1, (size_t)status.st_size, file);
    into->bytes[into->size] = '\0';
    fclose(file);
}

void expect_files(const char *sorted_names) {
    RUN("printf %%s \"$(echo $(ls -A))\"");
    cr_assert_str_eq(printed.bytes, sorted_names, "found \"%s\"", printed.bytes);
}
