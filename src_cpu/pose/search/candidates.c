#include "candidates.h"

#include "pose/refine.h"

/* Leaves p->misses as those of the leader. */
static void sweep(pose_problem *p, shortlist *found) {
    measure_misses(p, &p->fast, &found->entries[0].pose, p->misses);
    /* A better length improves the rotation, which may show a better length still. */
    for (int round = 0; round < 3 && p->kind->sweep != NULL; round++) {
        const double gain = found->entries[0].gain;
        p->kind->sweep(p, found);
        if (found->entries[0].gain == gain) {
            return;
        }
        measure_misses(p, &p->fast, &found->entries[0].pose, p->misses);
    }
}

static void add_twin(pose_problem *p, shortlist *found) {
    raygem_pose twin;
    if (!p->kind->find_twin(p, &found->entries[0].pose, &twin)) {
        return;
    }
    shortlist twins = {0};
    raygem_optimise_and_list(p, twin, &twins);
    raygem_draw_near(p, TWIN_THRESHOLDS, &twin);
    raygem_optimise_and_list(p, twin, &twins);
    if (twins.entries[0].gain > 0) {
        sweep(p, &twins);
        raygem_list_pose(p, &twins.entries[0].pose, twins.entries[0].gain, found);
    }
    measure_misses(p, &p->fast, &found->entries[0].pose, p->misses);
}

void raygem_add_lookalikes(pose_problem *p, shortlist *found) {
    sweep(p, found);
    if (p->kind->explore != NULL) {
        p->kind->explore(p, found);
    }
    /* A twin that takes the lead by far has slid to a new place, which has a twin of its own. */
    double gain = 0;
    for (int round = 0; round < 3 && found->entries[0].gain > 1.02 * gain; round++) {
        gain = found->entries[0].gain;
        add_twin(p, found);
    }
}
