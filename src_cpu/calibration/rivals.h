/* Other optima of the likelihood. Repeated structure gives it many, and the second derivatives at
 * one say nothing of the rest. */
#ifndef RAYGEM_SRC_CALIBRATION_RIVALS_H
#define RAYGEM_SRC_CALIBRATION_RIVALS_H

#include "search.h"

enum { RESTARTS = 4 };

typedef struct rivals {
    estimate optima[1 + RESTARTS];
    size_t count;
} rivals;

/* Whether the lenses look wrong, and there is room for a better optimum: matches are left over, or
 * one camera fits much worse than the others. */
bool raygem_may_have_rivals(const calibration_problem *problem, const estimate *best);

/* Starts the search anew from other focal lengths, and leaves the most likely optimum in all->best.
 * `found` starts empty. Free it even after a failure. */
raygem_error raygem_find_rivals(const calibration_problem *problem, estimates *all, rivals *found);

void raygem_free_rivals(const calibration_problem *problem, rivals *unwanted);

/* Widens each lens's standard deviations by the distance of a rival, weighed by the chance that
 * other pairs would have preferred it. */
void raygem_allow_for_rivals(const calibration_problem *problem, const rivals *found,
                             const estimate *final, double *deviations);

#endif
