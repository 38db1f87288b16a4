#include "io/cleanup.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/buffer.h"

/* The output and the report. */
static _Atomic(const char *) unfinished[2];

/* Masking signals would not do: any thread of OpenMP's pool may take one. */
enum { RUNNING, DYING, FINISHING };
static atomic_int phase = RUNNING;

static bool enter_phase(int next) {
    int current = RUNNING;
    return atomic_compare_exchange_strong(&phase, &current, next) || current == next;
}

static void remove_unfinished(void) {
    for (size_t i = 0; i < COUNT_OF(unfinished); i++) {
        const char *path = unfinished[i];
        if (path != NULL) {
            unlink(path);
        }
    }
}

static void on_signal(int signal_number) {
    if (enter_phase(DYING)) {
        remove_unfinished();
        sigaction(signal_number, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
        raise(signal_number);
    }
}

void install_cleanup(void) {
    static const int fatal[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGPIPE, SIGALRM,
                                SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
    const struct sigaction handler = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < COUNT_OF(fatal); i++) {
        struct sigaction inherited;
        if (sigaction(fatal[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN) {
            sigaction(fatal[i], &handler, NULL);
        }
    }
    /* A limit on file size then fails the write, which gets a message. */
    sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
    atexit(remove_unfinished);
}

static void replace_entry(const char *old, const char *new) {
    for (size_t i = 0; i < COUNT_OF(unfinished); i++) {
        if (unfinished[i] == old) {
            unfinished[i] = new;
            return;
        }
    }
}

void remove_if_cut_short(const char *path) { replace_entry(NULL, path); }

void forget_removal(const char *path) { replace_entry(path, NULL); }

void ignore_interrupts(void) {
    while (!enter_phase(FINISHING)) {
        pause(); /* another thread is ending the process */
    }
}
