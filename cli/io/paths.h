#ifndef CLI_PATHS_H
#define CLI_PATHS_H

#include <stdbool.h>

/* These return memory for the caller to free. */
char *folder_of(const char *path);

/* Follows symbolic links to the entry that a write would reach, which need not exist. It stops at
 * the name of an open descriptor. NULL on failure, with errno set. */
char *follow_links(const char *path);

/* N for /dev/fd/N and the like, or else -1. */
int descriptor_named(const char *path);

/* Whether two paths, which need not exist, name one entry of one folder. */
bool same_entry(const char *a, const char *b);

#endif
