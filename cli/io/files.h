/* What input and output both need of the file system. `name` is for messages. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include <sys/stat.h>

#include "base/failure.h"

static inline bool same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Reads what has arrived, up to `size` bytes. Only the end of the input gives none. */
bool read_some(int descriptor, const char *name, void *bytes, size_t size, size_t *got);
bool write_all(int descriptor, const char *name, const void *bytes, size_t size);
bool copy_bytes(int from, const char *from_name, int to, const char *to_name, uint64_t limit,
                uint64_t *copied);

/* Lets a pipe hold a whole batch, so that its two ends seldom wait for each other. */
void widen_pipe(int descriptor);

/* A nameless file in the temporary folder, for what a pipe cannot do; -1 on failure. */
int open_scratch_file(void);
const char *scratch_folder(void);

#endif
