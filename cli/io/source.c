#include "io/source.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/buffer.h"

static bool read_head(source *input) {
    while (input->head_size < SOURCE_HEAD_SIZE && !input->ended) {
        size_t got;
        if (!read_some(input->descriptor, input->name, input->head + input->head_size,
                       SOURCE_HEAD_SIZE - input->head_size, &got)) {
            return false;
        }
        input->head_size += got;
        input->ended = got == 0;
    }
    return true;
}

bool open_source(source *input, const char *path) {
    const bool standard = strcmp(path, "-") == 0;
    *input = (source){.name = standard ? "standard input" : path,
                      .descriptor = standard ? dup(STDIN_FILENO) : open(path, O_RDONLY)};
    if (input->descriptor < 0 || fstat(input->descriptor, &input->status) != 0) {
        return FAIL_TO("open", input->name);
    }
    input->origin = lseek(input->descriptor, 0, SEEK_CUR);
    input->is_file = S_ISREG(input->status.st_mode) && input->origin >= 0 &&
                     input->status.st_size > input->origin;
    if (input->is_file) {
        input->size = (uint64_t)(input->status.st_size - input->origin);
    } else {
        widen_pipe(input->descriptor);
    }
    return read_head(input);
}

void close_source(source *input) {
    if (input->descriptor >= 0) {
        close(input->descriptor);
    }
    input->descriptor = -1;
    free(input->ahead);
    input->ahead = NULL;
}

bool source_starts_with(const source *input, const char *bytes, size_t size) {
    return input->head_size >= size && memcmp(input->head, bytes, size) == 0;
}

bool source_read_some(source *input, void *bytes, size_t size, size_t *got) {
    *got = 0;
    if (input->position < input->head_size) {
        const size_t left = input->head_size - input->position;
        *got = size < left ? size : left;
        memcpy(bytes, input->head + input->position, *got);
    } else if (input->position - input->head_size < input->ahead_size) {
        const size_t done = input->position - input->head_size;
        *got = size < input->ahead_size - done ? size : input->ahead_size - done;
        memcpy(bytes, input->ahead + done, *got);
    } else if (!input->ended) {
        if (!read_some(input->descriptor, input->name, bytes, size, got)) {
            return false;
        }
        input->ended = *got == 0;
    }
    input->position += *got;
    return true;
}

bool source_read(source *input, void *bytes, size_t size, size_t *got) {
    *got = 0;
    for (size_t more = 1; *got < size && more > 0; *got += more) {
        if (!source_read_some(input, (char *)bytes + *got, size - *got, &more)) {
            return false;
        }
    }
    return true;
}

bool source_preview(source *input, size_t size, source *preview) {
    char *ahead = allocate(size);
    size_t got = 0;
    input->position = input->head_size;
    const bool ok = source_read(input, ahead, size - input->head_size, &got);
    input->position = 0;
    input->ahead = ahead;
    input->ahead_size = got;
    *preview = *input;
    preview->ended = true;
    return ok;
}

bool source_make_file(source *input, uint64_t limit) {
    if (input->is_file) {
        return true;
    }
    const int scratch = open_scratch_file();
    if (scratch < 0) {
        return false;
    }
    uint64_t saved;
    const bool ok =
        copy_bytes(input->descriptor, input->name, scratch, scratch_folder(), limit, &saved);
    close(input->descriptor);
    input->descriptor = scratch;
    input->is_file = true;
    input->origin = -(off_t)input->position;
    input->size = input->position + saved;
    return ok;
}

bool source_read_at(const source *input, uint64_t position, void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        const off_t offset = input->origin + (off_t)(position + done);
        const ssize_t count = pread(input->descriptor, (char *)bytes + done, size - done, offset);
        if (count < 0) {
            return FAIL_TO("read", input->name);
        }
        if (count == 0) {
            return FAIL_IN(input->name, "was truncated while it was read");
        }
        done += (size_t)count;
    }
    return true;
}
