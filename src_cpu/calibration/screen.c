#include "screen.h"

#include "changes.h"
#include "demands.h"
#include "search.h"

static bool lacks_poses(const calibration_problem *problem, const estimate *at) {
    size_t with_pose = 0;
    for (size_t i = 0; i < problem->pair_count; i++) {
        with_pose += at->pairs[i].has_pose;
    }
    return 2 * with_pose < problem->pair_count;
}

/* Whether fresh poses under a much longer or shorter focal length fit clearly better. */
static raygem_error is_stuck(const calibration_problem *problem, estimates *all, bool *stuck) {
    raygem_error error = RAYGEM_OK;
    *stuck = false;
    for (int way = -1; way <= 1 && error == RAYGEM_OK && !*stuck; way += 2) {
        error = raygem_probe_focal(problem, way * SCREENING_STRIDE, all);
        *stuck = all->trial.gain > all->best.gain + much_gain(problem);
    }
    return error;
}

static bool is_any_lens_refuted(const calibration_problem *problem, const demands *found,
                                const estimates *all) {
    bool is_refuted = false;
    for (size_t i = 0; i < problem->camera_count; i++) {
        is_refuted =
            is_refuted || raygem_is_lens_refuted(problem, found, &all->best, &all->given, i);
    }
    return is_refuted;
}

raygem_error raygem_screen_problem(const calibration_problem *problem,
                                   raygem_camera_change *changes, int *is_suspect) {
    estimates all;
    demands found;
    raygem_error error = raygem_begin_search(problem, MOST_SCREENING_STEPS, &all);
    error = error != RAYGEM_OK ? error : raygem_mark_flat_pairs(problem, &all.best);
    error = error != RAYGEM_OK
                ? error
                : raygem_find_demands(problem, BELIEVE_EVERY_PAIR, &all.best, &found);
    bool suspect = error == RAYGEM_OK && (lacks_poses(problem, &all.given) ||
                                          raygem_free_set(problem, found.is_demanded).count > 0 ||
                                          is_any_lens_refuted(problem, &found, &all));
    if (error == RAYGEM_OK && !suspect && raygem_may_be_stuck(problem, &all.best)) {
        error = is_stuck(problem, &all, &suspect);
    }
    if (error == RAYGEM_OK) {
        *is_suspect = suspect;
        raygem_report_changes(problem, &all.given, found.deviations, changes);
    }
    raygem_end_search(problem, &all);
    return error;
}
