#include "demands.h"

#include <stdlib.h>

#include "comparison.h"
#include "tuning.h"

/* By how many standard deviations a parameter is clearly off. */
static double clear_deviations(const posterior *fit) {
    const double single = fit->trust == BELIEVE_EVERY_PAIR ? SUSPECT_DEVIATIONS : CLEAR_DEVIATIONS;
    /* Of n parameters, one strays this much further by chance than a single one does. */
    return sqrt(single * single + 2 * log((double)fit->unknowns.count));
}

/* Above 1 if it is off by enough to spoil the poses, whatever the other lenses are. */
static double urgency_for_poses(const posterior *fit, const demands *found, size_t parameter) {
    const size_t which = parameter % CAMERA_PARAMETERS;
    const double negligible = which == FOCAL    ? NEGLIGIBLE_FOCAL
                              : which == RADIAL ? NEGLIGIBLE_RADIAL
                                                : NEGLIGIBLE_TURN_RAD;
    /* A rig's turns are only ever fixed against each other. */
    const double deviation =
        which >= TURN ? raygem_deviation(fit, parameter) : found->deviations[parameter];
    return fabs(value_of(fit, parameter)) / fmax(negligible, clear_deviations(fit) * deviation);
}

/* Above 1 if it removes misses that matter, and that no parameter which is still free would. */
static double urgency_for_misses(const posterior *fit, size_t parameter) {
    const double negligible = NEGLIGIBLE_PER_THRESHOLD * fit->problem->threshold_px *
                              raygem_change_for_a_pixel(fit, parameter);
    return fabs(value_of(fit, parameter)) /
           fmax(negligible, clear_deviations(fit) * raygem_deviation(fit, parameter));
}

/* About their baseline, either of two cameras may take the whole turn. The first of a rig is held
 * sooner, as the results are told against it. */
static double urgency_of(const posterior *fit, const demands *found, size_t parameter) {
    const size_t camera = parameter / CAMERA_PARAMETERS;
    const bool turns_first = parameter % CAMERA_PARAMETERS >= TURN &&
                             camera == fit->problem->cameras[camera].first_of_rig;
    const double urgency =
        fmax(urgency_for_poses(fit, found, parameter), urgency_for_misses(fit, parameter));
    return turns_first && urgency < 1 ? urgency / 4 : urgency;
}

/* If many cameras' focal lengths are clearly off, those that seem right do so by luck, and holding
 * them would pull the rest away. */
static bool are_focals_discredited(const posterior *fit, const demands *found) {
    double known = 0, off = 0;
    for (size_t i = FOCAL; i < parameter_count(fit->problem); i += CAMERA_PARAMETERS) {
        if (found->deviations[i] <= DOUBTFUL_FOCAL_SD) {
            known += 1;
            off += found->is_demanded[i] && urgency_for_poses(fit, found, i) > 1;
        }
    }
    return off >= 2 && off >= DISCREDITING_SHARE * known;
}

/* A focal length that the matches fix well replaces a guess, however near that was. */
static bool replaces_guess(const posterior *fit, bool all_are_guesses, size_t parameter) {
    return parameter % CAMERA_PARAMETERS == FOCAL &&
           (all_are_guesses ||
            fit->problem->cameras[parameter / CAMERA_PARAMETERS].is_focal_unknown) &&
           raygem_deviation(fit, parameter) <= DOUBTFUL_FOCAL_SD;
}

/* Backward elimination: holds the least urgent parameter, until all that are left must move. */
static void select_demanded(posterior *fit, demands *found) {
    const size_t count = parameter_count(fit->problem);
    const bool all_are_guesses = are_focals_discredited(fit, found);
    for (size_t held = 0; held < fit->unknowns.count; held++) {
        size_t weakest = count;
        double least = 1;
        for (size_t i = 0; i < count; i++) {
            if (!found->is_demanded[i] || replaces_guess(fit, all_are_guesses, i)) {
                continue;
            }
            const double urgency = urgency_of(fit, found, i);
            if (!(urgency >= least)) {
                least = urgency;
                weakest = i;
            }
        }
        if (weakest == count) {
            break;
        }
        found->is_demanded[weakest] = false;
        raygem_hold_parameter(weakest, fit);
    }
    for (size_t i = 0; i < count; i++) {
        found->parameters[i] = found->is_demanded[i] ? value_of(fit, i) : 0;
    }
}

raygem_error raygem_find_demands(const calibration_problem *problem, belief trust,
                                 const estimate *best, demands *found) {
    posterior fit;
    const raygem_error error = raygem_expand_posterior(problem, best, NULL, trust, &fit);
    if (error != RAYGEM_OK) {
        return error;
    }
    for (size_t i = 0; i < parameter_count(problem); i++) {
        found->deviations[i] = raygem_reported_deviation(&fit, i);
        found->is_demanded[i] = fit.unknowns.places[i] >= 0;
    }
    select_demanded(&fit, found);
    free(fit.covariance);
    return RAYGEM_OK;
}

raygem_error raygem_review_demands(const calibration_problem *problem, const estimate *fitted,
                                   demands *found) {
    posterior fit;
    const raygem_error error =
        raygem_expand_posterior(problem, fitted, found->is_demanded, BELIEVE_NO_ONE_PAIR, &fit);
    if (error == RAYGEM_OK) {
        select_demanded(&fit, found);
    }
    free(fit.covariance);
    return error;
}

bool raygem_is_lens_refuted(const calibration_problem *problem, const demands *found,
                            const estimate *freest, const estimate *tested, size_t camera) {
    /* In a rig the gain may come from the turns. */
    if (problem->cameras[camera].rig_size > 1 || !problem->cameras[camera].is_free[FOCAL] ||
        found->deviations[CAMERA_PARAMETERS * camera + FOCAL] <= DOUBTFUL_FOCAL_SD) {
        return false;
    }
    const lead ahead = raygem_lead_over(problem, freest, tested, camera);
    return ahead.gain_per_match > REFUTING_GAIN_PER_MATCH && ahead.certainty > REFUTING_CERTAINTY;
}
