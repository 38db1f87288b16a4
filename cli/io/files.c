#include "io/files.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/buffer.h"

/* A parent process may hand over a pipe that does not block. */
static bool worth_retrying(int descriptor, short event) {
    if (errno == EAGAIN) {
        poll(&(struct pollfd){.fd = descriptor, .events = event}, 1, -1);
        return true;
    }
    return errno == EINTR;
}

bool read_some(int descriptor, const char *name, void *bytes, size_t size, size_t *got) {
    ssize_t count;
    do {
        count = read(descriptor, bytes, size);
    } while (count < 0 && worth_retrying(descriptor, POLLIN));
    *got = count > 0 ? (size_t)count : 0;
    return count >= 0 || FAIL_TO("read", name);
}

bool write_all(int descriptor, const char *name, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(descriptor, (const char *)bytes + done, size - done);
        if (count > 0) {
            done += (size_t)count;
        } else if (count == 0 || !worth_retrying(descriptor, POLLOUT)) {
            return FAIL_TO("write", name);
        }
    }
    return true;
}

bool copy_bytes(int from, const char *from_name, int to, const char *to_name, uint64_t limit,
                uint64_t *copied) {
    enum { PIECE_SIZE = 1 << 18 };
    char *piece = allocate(PIECE_SIZE);
    bool ok = true;
    *copied = 0;
    for (size_t got = 1; ok && got > 0 && *copied < limit; *copied += got) {
        const uint64_t left = limit - *copied;
        ok = read_some(from, from_name, piece, left < PIECE_SIZE ? left : PIECE_SIZE, &got) &&
             write_all(to, to_name, piece, got);
    }
    free(piece);
    return ok;
}

void widen_pipe(int descriptor) { fcntl(descriptor, F_SETPIPE_SZ, 1 << 20); }

const char *scratch_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder != NULL && *folder != '\0' ? folder : "/tmp";
}

int open_scratch_file(void) {
    buffer path = {0};
    append_format(&path, "%s/raygem-XXXXXX", scratch_folder());
    const int descriptor = mkstemp(path.bytes);
    if (descriptor < 0) {
        record_system_failure(scratch_folder(), "make a scratch file (TMPDIR chooses the folder)");
    } else {
        unlink(path.bytes);
    }
    free_buffer(&path);
    return descriptor;
}
