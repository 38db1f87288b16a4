#include "base/progress.h"

#include <inttypes.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static const double first_update_s = 0.5;
static const double update_interval_s = 0.1;

static double now_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

progress start_progress(const char *noun, bool wanted) {
    return (progress){.noun = noun,
                      .started_s = now_s(),
                      .next_update_s = first_update_s,
                      .enabled = wanted && isatty(STDERR_FILENO)};
}

double elapsed_s(const progress *meter) { return now_s() - meter->started_s; }

void update_progress(progress *meter, uint64_t done, double share) {
    if (!meter->enabled || elapsed_s(meter) < meter->next_update_s) {
        return;
    }
    const double spent_s = elapsed_s(meter);
    char outlook[64] = "";
    if (share > 0 && share <= 1) {
        snprintf(outlook, sizeof outlook, ", %.0f%%, %.0f s left", 100 * share,
                 spent_s * (1 - share) / share);
    }
    fprintf(stderr, "\rraygem: %" PRIu64 " %s%s\033[K", done, meter->noun, outlook);
    meter->next_update_s = spent_s + update_interval_s;
    meter->visible = true;
}

void erase_progress(progress *meter) {
    if (meter->visible) {
        fputs("\r\033[K", stderr);
        meter->visible = false;
    }
}
