/* Which device a call runs on. */
#ifndef RAYGEM_CUDA_DEVICES_H
#define RAYGEM_CUDA_DEVICES_H

#include <raygem/core.h>

typedef struct raygem_device_visit {
    int device;
    int callers_device;
} raygem_device_visit;

/* Fails with what is missing if there is none. */
raygem_error raygem_find_devices(void);

/* Makes `ordinal` (-1: the one that is) the current device. If it succeeds, leave afterwards. */
raygem_error raygem_enter_device(int64_t ordinal, raygem_device_visit *visit);

/* Restores the caller's device. Returns `outcome`, the result of the work between, if that failed.
 */
raygem_error raygem_leave_device(raygem_device_visit visit, raygem_error outcome);

/* One line on the current device, or a failure that says what is missing. */
raygem_error raygem_describe_device(char *text, size_t size);

#endif
