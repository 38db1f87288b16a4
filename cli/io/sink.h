/* An output. A file is written as a draft and takes its name only when all has gone well; a pipe,
 * a device or an inherited descriptor is written as it is. */
#ifndef CLI_SINK_H
#define CLI_SINK_H

#include "io/files.h"

typedef struct sink {
    const char *name;
    int descriptor;
    char *target; /* the path that the draft will take; NULL for a stream */
    char *draft;  /* NULL while the draft has no name */
    bool existed;
    struct stat status;   /* of what existed */
    bool holds_only_copy; /* it replaces the input, so it must reach the disk first */
} sink;

#define CLOSED_SINK ((sink){.descriptor = -1})

/* "-" is standard output. Close the sink even if opening it failed. */
bool open_sink(sink *output, const char *path);

/* Discards a draft that was not committed. */
void close_sink(sink *output);

static inline bool sink_is_draft(const sink *output) { return output->target != NULL; }

/* Whether it writes to, or will replace, this regular file. */
bool sink_overwrites(const sink *output, const struct stat *file);
bool sinks_collide(const sink *a, const sink *b);

bool sink_write(sink *output, const void *bytes, size_t size);

/* Puts both in place, or neither. `companion` may be NULL. */
bool commit_sinks(sink *output, sink *companion);

#endif
