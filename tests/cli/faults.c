/* Failures that no ordinary set-up can cause, each switched on by an environment variable. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <raygem/raygem.h>

int __real_open(const char *path, int flags, ...);
int __real_rename(const char *from, const char *to);
raygem_error __real_raygem_correct_f64(const double *matrices, const double *start_rotations,
                                       size_t count, const raygem_outputs_f64 *outputs,
                                       const raygem_correct_options *options);

/* NO_TMPFILE: a file system without nameless files, such as NFS. */
int __wrap_open(const char *path, int flags, ...) {
    const int nameless = (flags & O_TMPFILE) == O_TMPFILE;
    if (nameless && getenv("NO_TMPFILE") != NULL) {
        errno = EOPNOTSUPP;
        return -1;
    }
    va_list arguments;
    va_start(arguments, flags);
    const mode_t mode = nameless || (flags & O_CREAT) != 0 ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return __real_open(path, flags, mode);
}

/* BUSY_FILE: that file is a mount point, as a container's may be. */
int __wrap_rename(const char *from, const char *to) {
    const char *busy = getenv("BUSY_FILE");
    if (busy != NULL && strcmp(busy, to) == 0) {
        errno = EBUSY;
        return -1;
    }
    return __real_rename(from, to);
}

/* WRONG_TAIL: a back end that is slightly off in the last matrix of a batch. */
raygem_error __wrap_raygem_correct_f64(const double *matrices, const double *start_rotations,
                                       size_t count, const raygem_outputs_f64 *outputs,
                                       const raygem_correct_options *options) {
    const raygem_error error =
        __real_raygem_correct_f64(matrices, start_rotations, count, outputs, options);
    if (getenv("WRONG_TAIL") != NULL && count > 0) {
        outputs->matrix[36 * (count - 1)] += 1e-7;
    }
    return error;
}
