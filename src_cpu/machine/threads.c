#include "threads.h"

#include <fcntl.h>
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <raygem/core.h>

/* OpenMP ends the process when it cannot start a thread, so absurd requests are cut down. */
enum { MOST_THREADS_PER_CORE = 4 };

/* libgomp's pool does not survive fork(): a child's first parallel region would wait for ever. */
static int in_forked_child;

static void note_fork(void) { in_forked_child = 1; }

/* Covers a child that loads us only after its parent has used OpenMP and forked. */
static int forked_without_exec(void) {
    enum { SPACES_FROM_NAME_TO_FLAGS = 7, PF_FORKNOEXEC = 0x40 };
    char stat[256] = {0};
    const int file = open("/proc/self/stat", O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return 0;
    }
    const ssize_t length = read(file, stat, sizeof stat - 1);
    close(file);
    const char *field = length > 0 ? strrchr(stat, ')') : NULL;
    for (int i = 0; i < SPACES_FROM_NAME_TO_FLAGS && field != NULL; i++) {
        field = strchr(field + 1, ' ');
    }
    return field != NULL && (strtoul(field, NULL, 10) & PF_FORKNOEXEC) != 0;
}

__attribute__((constructor)) static void watch_for_forks(void) {
    in_forked_child = forked_without_exec();
    pthread_atfork(NULL, NULL, note_fork);
}

int raygem_team_size(int threads, size_t tasks) {
    if (threads == 1 || tasks < 2 || in_forked_child || omp_in_parallel()) {
        return 1;
    }
    const int most = MOST_THREADS_PER_CORE * omp_get_num_procs();
    int team = threads > 0 ? threads : omp_get_max_threads();
    team = team < most ? team : most;
    return (size_t)team < tasks ? team : (int)tasks;
}

int raygem_default_threads(void) { return raygem_team_size(0, SIZE_MAX); }
