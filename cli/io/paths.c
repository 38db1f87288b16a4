#include "io/paths.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/buffer.h"
#include "io/files.h"

static const char *last_component(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

static char *beside(const char *path, const char *name) {
    buffer joined = {0};
    append_format(&joined, "%.*s%s", (int)(last_component(path) - path), path, name);
    return joined.bytes;
}

char *folder_of(const char *path) { return beside(path, "."); }

int descriptor_named(const char *path) {
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        const size_t length = strlen(folders[i]);
        if (strncmp(path, folders[i], length) == 0) {
            char *end;
            const long number = strtol(path + length, &end, 10);
            const bool whole = end > path + length && *end == '\0';
            return whole && number >= 0 && number <= INT_MAX ? (int)number : -1;
        }
    }
    return -1;
}

char *follow_links(const char *path) {
    enum { MOST_LINKS = 40 };
    char *current = copy_text(path);
    for (int links = 0; links <= MOST_LINKS; links++) {
        char target[PATH_MAX];
        const ssize_t length = readlink(current, target, sizeof target - 1);
        if (length < 0 || descriptor_named(current) >= 0) {
            return current;
        }
        target[length] = '\0';
        char *next = target[0] == '/' ? copy_text(target) : beside(current, target);
        free(current);
        current = next;
    }
    free(current);
    errno = ELOOP;
    return NULL;
}

static bool stat_folder(const char *path, struct stat *status) {
    char *folder = folder_of(path);
    const bool found = stat(folder, status) == 0;
    free(folder);
    return found;
}

bool same_entry(const char *a, const char *b) {
    struct stat folder_a;
    struct stat folder_b;
    return strcmp(last_component(a), last_component(b)) == 0 && stat_folder(a, &folder_a) &&
           stat_folder(b, &folder_b) && same_file(&folder_a, &folder_b);
}
