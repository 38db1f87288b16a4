/* Public structs that start with `size_t struct_size` and may grow from release to release. */
#ifndef RAYGEM_SRC_API_SIZED_STRUCT_H
#define RAYGEM_SRC_API_SIZED_STRUCT_H

#include <raygem/core.h>

/* Fills the caller's struct of `size` bytes from `defaults`; fields that we do not know are zero.
 */
void raygem_write_sized(void *theirs, size_t size, const void *defaults);

/* Copies the caller's struct over `ours`, which holds the defaults. `first_size` is the struct's
 * size in the release that introduced it. A field that we do not know must be zero. */
raygem_error raygem_read_sized(void *ours, const void *theirs, size_t first_size, const char *name);

/* For `first_size`: the size of a struct up to and including a field. */
#define RAYGEM_SIZE_THROUGH(type, field) (offsetof(type, field) + sizeof(((type *)0)->field))

#endif
