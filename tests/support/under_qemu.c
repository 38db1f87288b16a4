/* Criterion runs each test by executing its own program again. Under qemu-user the kernel cannot do
 * that unless it is set up for foreign programs, so this puts qemu in front.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { MOST_ARGUMENTS = 64 };

static int is_this_program(const char *path) {
    char own[4096] = {0};
    return readlink("/proc/self/exe", own, sizeof own - 1) > 0 && strcmp(path, own) == 0;
}

__attribute__((visibility("default"))) int execve(const char *path, char *const argv[],
                                                  char *const envp[]) {
    if (!is_this_program(path)) {
        return (int)syscall(SYS_execve, path, argv, envp);
    }
    const char *arguments[MOST_ARGUMENTS + 1] = {QEMU, "-L", QEMU_ROOT, "-0", argv[0], path};
    for (size_t from = 1, to = 6; argv[from] != NULL && to < MOST_ARGUMENTS; from++, to++) {
        arguments[to] = argv[from];
    }
    return (int)syscall(SYS_execve, QEMU, arguments, envp);
}
