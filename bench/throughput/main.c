/* Correction throughput beside memcpy and the scalar descent, as CSV. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <raygem/raygem.h>

#include "measure.h"

enum { CLEAN = 1, HARD = 3, TIES = 4, MOST_INPUTS = 6, MOST_ISAS = 3 };
enum { MOST_TRIALS = MOST_ISAS * 2 * MOST_INPUTS };

typedef struct plan {
    input inputs[MOST_INPUTS];
    double scalar_descent[MOST_INPUTS];
    size_t input_count;
    size_t count, largest_count;
    int runs;
} plan;

static trial usual_trial(const plan *p, size_t which) {
    return (trial){raygem_available_isa(0), sizeof(double), PLAIN, 1, &p->inputs[which], p->count};
}

static void print_row(const plan *p, const char *section, trial t, timing took,
                      long working_kibibytes) {
    static const char *const modes[] = {"plain", "all outputs", "in place", "up to scale",
                                        "descent"};
    const double descent = p->scalar_descent[t.from - p->inputs];
    printf("%s,%s,%s,%s,%d,%s,%zu,%.1f,%.1f,%.2f,%.0f,%.1f,", section, t.isa,
           t.real_size == sizeof(float) ? "float" : "double", modes[t.how], t.threads, t.from->name,
           t.count, took.correction, took.copy, took.correction / took.copy, descent,
           descent / took.correction);
    if (working_kibibytes >= 0) {
        printf("%ld", working_kibibytes);
    }
    putchar('\n');
    fflush(stdout);
}

static void report(const plan *p, const char *section, trial t, long working_kibibytes) {
    const int slow = t.how == DESCENT || t.count > p->count;
    const int runs = slow ? 2 : t.count < p->count / 16 ? 20 * p->runs : p->runs;
    print_row(p, section, t, time_trial(t, runs), working_kibibytes);
}

/* The trials take turns, so that a busy spell of the machine cannot spoil all runs of one. */
static void report_inputs(const plan *p, const char *section, mode how) {
    trial trials[MOST_TRIALS];
    timing best[MOST_TRIALS];
    size_t count = 0;
    for (size_t isa = 0; isa < MOST_ISAS && raygem_available_isa(isa) != NULL; isa++) {
        for (size_t real_size = sizeof(double); real_size >= sizeof(float); real_size /= 2) {
            for (size_t which = 0; which < p->input_count; which++) {
                trial t = usual_trial(p, which);
                t.isa = raygem_available_isa(isa);
                t.real_size = real_size;
                t.how = how;
                t.count = which == TIES && how != PLAIN ? t.count / 32 : t.count;
                if (which != TIES || isa == 0) {
                    best[count] = (timing){INFINITY, INFINITY};
                    trials[count++] = t;
                }
            }
        }
    }
    for (int run = 0; run < p->runs; run++) {
        for (size_t i = 0; i < count; i++) {
            const timing took = time_trial(trials[i], 1);
            best[i].correction = fmin(best[i].correction, took.correction);
            best[i].copy = fmin(best[i].copy, took.copy);
        }
    }
    for (size_t i = 0; i < count; i++) {
        print_row(p, section, trials[i], best[i], -1);
    }
}

static void report_modes_and_threads(const plan *p, size_t which) {
    trial t = usual_trial(p, which);
    for (t.how = PLAIN; t.how < MODE_COUNT; t.how++) {
        if (t.how != UP_TO_SCALE) {
            report(p, "modes", t, -1);
        }
    }
    t.how = PLAIN;
    for (t.threads = 1; t.threads <= raygem_default_threads(); t.threads *= 2) {
        report(p, "threads", t, -1);
    }
}

static void report_sizes(const plan *p) {
    const size_t memory = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    trial t = usual_trial(p, CLEAN);
    for (t.count = 1; t.count <= p->largest_count; t.count *= 10) {
        if (2 * t.count * 36 * t.real_size < memory / 2) {
            report(p, "sizes", t, working_memory(t));
        }
    }
}

int main(int argc, char **argv) {
    plan p = {.input_count = TIES + 1, .count = 1 << 20, .largest_count = 10000000, .runs = 7};
    const double noises[TIES] = {0.001, 0.1, 1, 10};
    for (size_t which = 0; which < TIES; which++) {
        p.inputs[which] = noisy_input(noises[which]);
    }
    p.inputs[TIES] = tied_input();
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--quick") == 0) {
            p.count = 1 << 15;
            p.largest_count = 100000;
            p.runs = 2;
        } else {
            require(strcmp(argv[i], "--matrices") == 0 && i + 1 < argc &&
                        p.input_count < MOST_INPUTS,
                    "usage", "bench_throughput [--quick] [--matrices FILE.npy]");
            p.inputs[p.input_count++] = input_from_npy(argv[++i]);
        }
    }
    for (size_t which = 0; which < p.input_count; which++) {
        p.scalar_descent[which] = time_scalar_descent(&p.inputs[which], p.runs);
    }
    puts("section,isa,precision,mode,threads,input,count,ns_per_matrix,memcpy_ns,times_memcpy,"
         "scalar_descent_ns,speedup_over_descent,working_kib");
    report_sizes(&p);
    report_inputs(&p, "inputs", PLAIN);
    report_inputs(&p, "scale", UP_TO_SCALE);
    report_modes_and_threads(&p, CLEAN);
    report_modes_and_threads(&p, HARD);
    return 0;
}
