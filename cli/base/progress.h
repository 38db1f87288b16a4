/* A line on the terminal that shows how far a long job has come. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct progress {
    const char *noun;
    double started_s, next_update_s;
    bool enabled, visible;
} progress;

/* It shows only if wanted, if stderr is a terminal, and once the job has proved long. */
progress start_progress(const char *noun, bool wanted);

/* `share` is the part of the job that is done, or negative if unknown. */
void update_progress(progress *meter, uint64_t done, double share);
void erase_progress(progress *meter);
double elapsed_s(const progress *meter);

#endif
