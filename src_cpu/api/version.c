#include <raygem/core.h>

#define TEXT(x) #x
#define DOTTED(major, minor, patch) TEXT(major) "." TEXT(minor) "." TEXT(patch)

const char *raygem_version(void) {
    return DOTTED(RAYGEM_VERSION_MAJOR, RAYGEM_VERSION_MINOR, RAYGEM_VERSION_PATCH);
}
