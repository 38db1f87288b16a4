#include "rivals.h"

#include "comparison.h"
#include "joint_fit.h"

static raygem_error keep_rival(const calibration_problem *problem, const estimate *optimum,
                               rivals *found) {
    estimate *kept = &found->optima[found->count++];
    const raygem_error error = raygem_create_estimate(problem, kept);
    if (error == RAYGEM_OK) {
        raygem_copy_estimate(problem, optimum, kept);
    }
    return error;
}

bool raygem_may_have_rivals(const calibration_problem *problem, const estimate *best) {
    double lenses_off = 0, worst_px = 0, sum_px = 0, count = 0;
    bool has_rig = false;
    for (size_t camera = 0; camera < problem->camera_count; camera++) {
        has_rig = has_rig || problem->cameras[camera].rig_size > 1;
        const double *own = best->parameters + CAMERA_PARAMETERS * camera;
        lenses_off += own[FOCAL] != 0 || own[RADIAL] != 0;
        const double miss_px = raygem_typical_miss_px(problem, best, camera);
        if (problem->cameras[camera].is_free[FOCAL] && isfinite(miss_px)) {
            worst_px = fmax(worst_px, miss_px);
            sum_px += miss_px;
            count += 1;
        }
    }
    const bool are_many_off = lenses_off >= DISCREDITING_SHARE * (double)problem->camera_count;
    if (raygem_may_be_stuck(problem, best)) {
        /* A rig's large misses have likelier causes, such as cameras that are not in step. */
        return are_many_off ||
               (!has_rig && sum_px > SUSPECT_MISS_PER_THRESHOLD * problem->threshold_px * count);
    }
    return are_many_off && worst_px * count > UNEVEN_MISSES * sum_px;
}

/* Leaves in all->trial the optimum that is reached from the best one with other focal lengths. */
static raygem_error restart(const calibration_problem *problem, double logarithm, estimates *all) {
    const free_set unknowns = raygem_free_set(problem, NULL);
    raygem_error error = raygem_probe_focal(problem, logarithm, all);
    for (int round = 0; round < MOST_ROUNDS && error == RAYGEM_OK; round++) {
        error = raygem_fit_calibration(problem, &unknowns, MOST_STEPS, &all->spare, &all->trial);
        const double enough = all->trial.gain + much_gain(problem);
        error = error != RAYGEM_OK ? error : raygem_renew_poses(problem, &all->spare, &all->trial);
        if (all->trial.gain < enough) {
            break;
        }
    }
    return error != RAYGEM_OK
               ? error
               : raygem_fit_calibration(problem, &unknowns, MOST_STEPS, &all->spare, &all->trial);
}

raygem_error raygem_find_rivals(const calibration_problem *problem, estimates *all, rivals *found) {
    const double strides[RESTARTS] = {FAR_RESTART, -FAR_RESTART, NEAR_RESTART, -NEAR_RESTART};
    raygem_error error = keep_rival(problem, &all->best, found);
    for (size_t i = 0; i < RESTARTS && error == RAYGEM_OK; i++) {
        error = restart(problem, strides[i], all);
        error = error != RAYGEM_OK ? error : keep_rival(problem, &all->trial, found);
        if (all->trial.gain > all->best.gain + much_gain(problem)) {
            raygem_copy_estimate(problem, &all->trial, &all->best);
        }
    }
    return error;
}

void raygem_free_rivals(const calibration_problem *problem, rivals *unwanted) {
    for (size_t i = 0; i < unwanted->count; i++) {
        raygem_free_estimate(problem, &unwanted->optima[i]);
    }
}

void raygem_allow_for_rivals(const calibration_problem *problem, const rivals *found,
                             const estimate *final, double *deviations) {
    const double negligible[] = {[FOCAL] = NEGLIGIBLE_FOCAL, [RADIAL] = NEGLIGIBLE_RADIAL};
    for (const estimate *rival = found->optima; rival < found->optima + found->count; rival++) {
        for (size_t camera = 0; camera < problem->camera_count; camera++) {
            const double certainty = raygem_lead_over(problem, final, rival, camera).certainty;
            const double chance = erfc(certainty / sqrt(2)) / 2;
            for (size_t which = FOCAL; which <= RADIAL; which++) {
                const size_t i = CAMERA_PARAMETERS * camera + which;
                const double apart = fabs(final->parameters[i] - rival->parameters[i]);
                if (apart > negligible[which]) {
                    deviations[i] = fmax(deviations[i], apart * sqrt(chance));
                }
            }
        }
    }
}
