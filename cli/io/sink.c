#include "io/sink.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/buffer.h"
#include "io/cleanup.h"
#include "io/paths.h"

static void forget_draft_name(sink *output) {
    if (output->draft != NULL) {
        forget_removal(output->draft);
        free(output->draft);
        output->draft = NULL;
    }
}

static void choose_draft_name(sink *output) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    static unsigned serial;
    char *folder = folder_of(output->target);
    buffer name = {0};
    append_format(&name, "%s/.raygem-%d-%u-%lx", folder, (int)getpid(), serial++, now.tv_nsec);
    free(folder);
    output->draft = name.bytes;
    remove_if_cut_short(output->draft);
}

/* A draft without a name leaves nothing behind even after SIGKILL. Naming it later needs /proc. */
static int open_nameless_draft(const sink *output, mode_t mode) {
    if (access("/proc/self/fd", X_OK) != 0) {
        return -1;
    }
    char *folder = folder_of(output->target);
    const int descriptor = open(folder, O_TMPFILE | O_WRONLY, mode);
    free(folder);
    return descriptor;
}

/* Only root may give a file away, and some file systems have no modes: this does what it may. */
static void inherit_permissions(const sink *output) {
    mode_t mode = output->status.st_mode & ALLPERMS;
    if (fchown(output->descriptor, output->status.st_uid, output->status.st_gid) != 0 &&
        fchown(output->descriptor, (uid_t)-1, output->status.st_gid) != 0) {
        mode &= ~(mode_t)S_IRWXG | (mode & S_IRWXO) << 3; /* another group gains nothing */
    }
    fchmod(output->descriptor, mode);
}

static bool open_draft(sink *output) {
    if (output->existed && access(output->target, W_OK) != 0) {
        return FAIL_TO("write", output->name);
    }
    const mode_t mode = output->existed ? S_IRUSR | S_IWUSR : DEFFILEMODE;
    output->descriptor = open_nameless_draft(output, mode);
    if (output->descriptor < 0) {
        choose_draft_name(output);
        output->descriptor = open(output->draft, O_CREAT | O_EXCL | O_WRONLY, mode);
    }
    if (output->descriptor < 0) {
        record_system_failure(output->name, "create a file in its folder");
        forget_draft_name(output);
        return false;
    }
    if (output->existed) {
        inherit_permissions(output);
    }
    return true;
}

static bool adopt_stream(sink *output, int descriptor) {
    output->descriptor = descriptor;
    if (descriptor < 0 || fstat(descriptor, &output->status) != 0) {
        return FAIL_TO("write", output->name);
    }
    output->existed = true;
    widen_pipe(descriptor);
    return true;
}

bool open_sink(sink *output, const char *path) {
    const bool standard = strcmp(path, "-") == 0;
    *output = (sink){.name = standard ? "standard output" : path, .descriptor = -1};
    if (standard) {
        return adopt_stream(output, dup(STDOUT_FILENO));
    }
    output->existed = stat(path, &output->status) == 0;
    char *target = output->existed || errno == ENOENT ? follow_links(path) : NULL;
    if (target == NULL) {
        return FAIL_TO("write", path);
    }
    const int inherited = descriptor_named(target);
    if (inherited >= 0 || (output->existed && !S_ISREG(output->status.st_mode))) {
        free(target);
        return adopt_stream(output, inherited >= 0 ? dup(inherited) : open(path, O_WRONLY));
    }
    output->target = target;
    return open_draft(output);
}

void close_sink(sink *output) {
    if (output->descriptor >= 0) {
        close(output->descriptor);
    }
    if (output->draft != NULL) {
        unlink(output->draft);
    }
    forget_draft_name(output);
    free(output->target);
    *output = CLOSED_SINK;
}

bool sink_overwrites(const sink *output, const struct stat *file) {
    return output->existed && S_ISREG(file->st_mode) && same_file(&output->status, file);
}

bool sinks_collide(const sink *a, const sink *b) {
    if (sink_is_draft(a) && sink_is_draft(b)) {
        return same_entry(a->target, b->target);
    }
    return a->existed && b->existed && same_file(&a->status, &b->status) &&
           !S_ISCHR(a->status.st_mode);
}

bool sink_write(sink *output, const void *bytes, size_t size) {
    return write_all(output->descriptor, output->name, bytes, size);
}

static bool name_draft(sink *output) {
    char by_descriptor[32];
    snprintf(by_descriptor, sizeof by_descriptor, "/proc/self/fd/%d", output->descriptor);
    choose_draft_name(output);
    if (linkat(AT_FDCWD, by_descriptor, AT_FDCWD, output->draft, AT_SYMLINK_FOLLOW) != 0) {
        record_system_failure(output->name, "create a file in its folder");
        forget_draft_name(output);
        return false;
    }
    return true;
}

/* All that can go wrong short of the renaming. Network file systems report a full disk on close. */
static bool seal(sink *output) {
    if (output->holds_only_copy && fsync(output->descriptor) != 0) {
        return FAIL_TO("write", output->name);
    }
    if (sink_is_draft(output) && output->draft == NULL && !name_draft(output)) {
        return false;
    }
    const int descriptor = output->descriptor;
    output->descriptor = -1;
    return close(descriptor) == 0 || FAIL_TO("write", output->name);
}

static bool rename_draft(sink *output) {
    if (output->draft != NULL && rename(output->draft, output->target) != 0) {
        return FAIL_TO("replace it", output->name);
    }
    forget_draft_name(output);
    return true;
}

static bool swap_with_target(const sink *output) {
    return renameat2(AT_FDCWD, output->draft, AT_FDCWD, output->target, RENAME_EXCHANGE) == 0;
}

/* The companion goes first, in a way that can be undone where the file system allows. */
static bool rename_both(sink *output, sink *companion) {
    const bool swapped = companion->existed && swap_with_target(companion);
    if (!swapped && !rename_draft(companion)) {
        return false;
    }
    if (rename_draft(output)) {
        return true;
    }
    if (swapped) {
        swap_with_target(companion);
    } else if (!companion->existed) {
        unlink(companion->target);
    }
    return false;
}

bool commit_sinks(sink *output, sink *companion) {
    if (!seal(output) || (companion != NULL && !seal(companion))) {
        return false;
    }
    ignore_interrupts();
    const bool two_drafts = companion != NULL && sink_is_draft(companion);
    return two_drafts ? rename_both(output, companion) : rename_draft(output);
}
