/* Where a device meets the search: rounds of samples for many problems, drawn, solved and screened
 * in float. A round carries all that it needs, so the device keeps no state. */
#ifndef RAYGEM_SRC_BACKEND_SEARCH_BACKEND_H
#define RAYGEM_SRC_BACKEND_SEARCH_BACKEND_H

#include <raygem/kernel/pose/sampling.h>

#include "pose_backend.h"

/* For one problem in one round. */
enum { RAYGEM_MOST_DRAWS = 16, RAYGEM_MOST_ROUND_SAMPLES = 32768, RAYGEM_FIND_COUNT = 8 };

/* Rows are padded to a multiple of this, with rows of no weight. */
enum { RAYGEM_ROW_BLOCK = 16 };

/* Sample i is draw_sample() from bits_of_sample(seed, first + i), and then draw_guess(). */
typedef struct raygem_draw {
    pose_solver solver; /* of the kind's own, and not the linear one */
    sample_recipe recipe;
    uint32_t pool_first, pool_count, grouped_count, group_count; /* a row_pool of the entries */
    uint32_t count;
    uint64_t first;
} raygem_draw;

/* One problem's part of a round. From `offset` on, the round's data hold its columns, then its
 * weights as one more column, and then the entries of its pools. */
typedef struct raygem_order {
    size_t offset;
    uint32_t row_count, stride;
    uint64_t seed;
    float threshold_rad; /* the solvers' */
    float screen_rad;
    float bar; /* the gain that a pose must pass to matter */
    uint32_t draw_count;
    raygem_draw draws[RAYGEM_MOST_DRAWS];
} raygem_order;

typedef struct raygem_find {
    float pose[12]; /* as in raygem_pose */
    float gain;     /* zero if there is none */
} raygem_find;

/* In host memory. */
typedef struct raygem_round {
    raygem_order *orders;
    char *data;
    const raygem_find *finds; /* RAYGEM_FIND_COUNT an order, best first */
} raygem_round;

/* A queue has one round at a time, and stays on the thread that opened it. */
typedef struct raygem_search_backend {
    /* A launch costs more than this many samples do on the CPU. Those come first, too. */
    size_t samples_on_host;
    size_t first_round_samples;

    /* After a failure there is nothing to close. */
    raygem_error (*open)(raygem_pose_kind kind, int64_t device, void **queue);

    /* Room for a round, in the place of the last one. Any thread may fill it. */
    raygem_error (*reserve)(void *queue, size_t order_count, size_t data_size, raygem_round *round);

    raygem_error (*start)(void *queue);

    /* Returns once the finds are there. */
    raygem_error (*wait)(void *queue);

    /* Returns `outcome`, or its own failure if that was RAYGEM_OK. */
    raygem_error (*close)(void *queue, raygem_error outcome);
} raygem_search_backend;

/* As raygem_cuda_pose_backend(). */
raygem_error raygem_cuda_search_backend(raygem_search_backend *backend);

#endif
