/* Setting up a hunt, once problem->search_weights are in place. */
#ifndef RAYGEM_SRC_POSE_SEARCH_HUNT_H
#define RAYGEM_SRC_POSE_SEARCH_HUNT_H

#include "search.h"

void raygem_begin_hunt(search *s, search_hunt hunt, hunt_goal goal);

/* A pool for this hunt. All of them together may hold twice the problem's rows. */
row_pool raygem_add_pool(search *s, const float *weights, size_t tier);

/* Does nothing if the pool has too few rows. */
void raygem_add_source(search *s, const sampling *way, row_pool pool, double share);

/* The kind's own ways, and with qualities its main way on each tier. */
void raygem_add_usual_sources(search *s);

/* Lets the stopping rule know of an optimised pose. */
void raygem_note_pose(search *s, const raygem_pose *pose);

#endif
