/* Exact minimal samples of points and lines. */
#ifndef RAYGEM_TESTS_SOLVERS_SAMPLES_H
#define RAYGEM_TESTS_SOLVERS_SAMPLES_H

#include <raygem/pose.h>

#include "../support/random.h"

typedef enum turn_family { ANY_TURN, NO_TURN, HALF_TURN, QUARTER_TURNS } turn_family;

typedef enum world_layout {
    IN_SPACE,
    ON_A_PLANE,   /* tilted by up to 60 degrees */
    ON_A_LINE,    /* points */
    TWO_PARALLEL, /* lines, the third at right angles to them */
    ALONG_AXES    /* lines */
} world_layout;

/* The world is about 2 units wide. */
typedef struct sample_plan {
    const char *name;
    turn_family turn;
    world_layout layout;
    double distance;
    double rig_size; /* how far the cameras are apart */
    double ray_gap;  /* how far the two rays to a line start apart */
} sample_plan;

/* Rows as the kernels take them. Points fill the first three. */
typedef struct sample {
    int of_lines;
    double rows[6][12];
    raygem_pose truth;
} sample;

sample draw_sample(random_source *source, const sample_plan *plan, int of_lines);

#endif
