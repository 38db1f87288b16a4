/* Locally optimised RANSAC, as a state that either back end advances a round at a time.
 *
 * A search has up to three hunts, each among the rows that have weight in it: for the best pose;
 * for a rival among the rows which that leaves; and, if the diagnosis asks, for the part of the
 * pose that its inliers leave free. A state may move between threads. */
#ifndef RAYGEM_SRC_POSE_SEARCH_SEARCH_H
#define RAYGEM_SRC_POSE_SEARCH_SEARCH_H

#include "shortlist.h"

typedef enum search_hunt { FOR_BEST, FOR_RIVAL, FOR_REST_OF_POSE, NO_HUNT } search_hunt;

/* A way to make hypotheses from one pool. */
typedef struct sample_source {
    const sampling *way;
    row_pool pool;
    double share; /* of the samples, beside the other sources' */
    double due;   /* the source that is due first draws next */
    size_t drawn;
    double least_chance; /* that a sample leads to a pose that is just worth finding */
    double log_failure;  /* of a sample, to lead to the hunt's best pose or to that one */
} sample_source;

/* What a hunt looks for, and when it gives up. */
typedef struct hunt_goal {
    double fewest_inliers;
    double confidence;
    size_t most_samples;
} hunt_goal;

struct search {
    pose_problem *problem;
    shortlist found; /* optimised, and scored under problem->weights */
    size_t iterations;

    search_hunt hunt;
    hunt_goal goal;
    size_t hunt_start;     /* the iterations before it */
    size_t last_optimised; /* its samples when it last optimised a leader */
    double least_inliers;  /* that a pose must promise in this round */
    double hunt_gain;      /* of its best pose, under problem->search_weights */
    shortlist raw;         /* its hypotheses, as the solvers made them */
    raygem_pose partial;   /* the pose that the last hunt completes */
    row_pool strays;       /* if it has rows, the end of each sample is drawn from it */
    sample_source sources[MOST_SAMPLINGS + MOST_TIERS];
    size_t source_count;
    pool_entry *entries; /* of all pools */
    size_t entries_used;
};

/* Samples to draw, solve and screen. Sample i is draw_sample() from bits_of_sample(seed, first +
 * i), and its guess is draw_guess() from the same bits afterwards. The pointers hold for the hunt.
 */
typedef struct search_request {
    pose_solver solver;
    sample_recipe recipe;
    row_pool pool;
    uint64_t seed, first;
    size_t count;
    /* Only poses whose gain, under these weights and this threshold, is over the bar matter. */
    const float *weights;
    double threshold_rad;
    double bar;
} search_request;

/* `first_pose` may be NULL. Close the search whether or not this fails. */
raygem_error raygem_open_search(pose_problem *p, const raygem_pose *first_pose, search *s);
void raygem_close_search(search *s);

static inline int search_is_over(const search *s) { return s->hunt == NO_HUNT; }

/* How many more samples the hunt needs, unless it finds a better pose. */
size_t raygem_samples_wanted(const search *s);

/* Up to `most` samples from the source that is due, and fewer from a minor one. They count as
 * drawn. None if the hunt has used up its samples. */
search_request raygem_request_samples(search *s, size_t most);

/* Takes any number of the poses made from requests. Then the hunt may end, and the next one begin:
 * so hand in all of a round's poses at once. */
void raygem_take_poses(search *s, const raygem_pose *poses, size_t count);

/* The poses of up to ROUND_SIZE samples, made on this thread. Returns how many. */
size_t raygem_solve_request(const search *s, search_request request, raygem_pose *poses);

/* One round on this thread. */
void raygem_advance_search(search *s);

#endif
