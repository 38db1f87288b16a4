#include "posterior.h"

#include <stdlib.h>

#include "dense.h"
#include "scalar.h"
#include "tuning.h"

/* A rig that has not moved shows its cameras in the one arrangement that it always has, where the
 * errors of the lens models never average out. Such a pair counts only as far as its misses exceed
 * those errors. False parallax counts for nothing. */
static double credit_of(const calibration_problem *problem, const estimate *at, size_t index) {
    const frame_pair *pair = &problem->pairs[index];
    const pair_fit *fit = &at->pairs[index];
    if (fit->has_false_parallax) {
        return 0;
    }
    const bool is_still =
        length_of(vec3_at(fit->pose.translation)) < STILL_SHIFT_PER_REACH * pair->reach &&
        trace(mat3_at(fit->pose.rotation)) > 3 - square(STILL_TURN_RAD);
    double weight = 0;
    for (size_t i = 0; is_still && i < pair->image_pair_count; i++) {
        weight += fit->images[i].weight;
    }
    return 1 / (1 + square(STILL_ERROR_PER_THRESHOLD * problem->threshold_px) * weight);
}

static void count_evidence(const estimate *best, posterior *fit) {
    const calibration_problem *problem = fit->problem;
    for (size_t i = 0; i < problem->pair_count; i++) {
        const double credit = credit_of(problem, best, i);
        for (size_t j = 0; best->pairs[i].has_pose && j < problem->pairs[i].image_pair_count; j++) {
            const size_t *cameras = problem->pairs[i].images[j].cameras;
            for (size_t side = 0; side < (cameras[0] == cameras[1] ? 1 : 2); side++) {
                camera_evidence *evidence = &fit->cameras[cameras[side]];
                evidence->image_pairs += 1;
                evidence->inliers += best->pairs[i].images[j].inliers;
                evidence->weight += credit * best->pairs[i].images[j].weight;
            }
        }
    }
}

/* `whole` and `part` are room for a system each. */
static void solve_rows(const estimate *best, double *whole, double *part, posterior *fit) {
    const calibration_problem *problem = fit->problem;
    const free_set *unknowns = &fit->unknowns;
    const size_t n = unknowns->count;
    raygem_prior_system(problem, best, unknowns, whole);
    for (size_t i = 0; i < problem->pair_count; i++) {
        raygem_add_pair_system(&problem->pairs[i], &best->pairs[i], unknowns,
                               credit_of(problem, best, i), whole);
    }
    for (size_t i = 0; i < fit->shift_count; i++) {
        memcpy(part, whole, n * (n + 1) * sizeof *part);
        raygem_add_pair_system(&problem->pairs[i], &best->pairs[i], unknowns,
                               -credit_of(problem, best, i), part);
        raygem_solve_dense(part, n, fit->shifts + i * n);
    }
    raygem_solve_dense(whole, n, fit->values);
    raygem_invert_eliminated(whole, n, fit->covariance);
    for (size_t i = 0; i < fit->shift_count; i++) {
        for (size_t j = 0; j < n; j++) {
            fit->shifts[i * n + j] -= fit->values[j];
        }
    }
    for (size_t i = 0; i < parameter_count(problem); i++) {
        if (unknowns->places[i] >= 0) {
            fit->values[unknowns->places[i]] += best->parameters[i];
        }
    }
}

raygem_error raygem_expand_posterior(const calibration_problem *problem, const estimate *best,
                                     const bool *is_wanted, belief trust, posterior *fit) {
    *fit = (posterior){.problem = problem,
                       .trust = trust,
                       .unknowns = raygem_free_set(problem, is_wanted),
                       .shift_count = trust == BELIEVE_NO_ONE_PAIR ? problem->pair_count : 0};
    const size_t n = fit->unknowns.count, row_count = n + fit->shift_count + 1;
    fit->covariance = calloc(row_count * n + 2 * n * (n + 1) + 1, sizeof(double));
    if (fit->covariance == NULL) {
        return raygem_no_calibration_memory();
    }
    fit->shifts = fit->covariance + n * n;
    fit->values = fit->shifts + fit->shift_count * n;
    double *systems = fit->values + n;
    solve_rows(best, systems, systems + n * (n + 1), fit);
    count_evidence(best, fit);
    return RAYGEM_OK;
}

/* A weighted sum of free parameters. */
typedef struct combination {
    size_t count, places[4];
    double weights[4];
} combination;

static void add_term(const posterior *fit, size_t parameter, double weight, combination *sum) {
    if (fit->unknowns.places[parameter] >= 0) {
        sum->places[sum->count] = (size_t)fit->unknowns.places[parameter];
        sum->weights[sum->count++] = weight;
    }
}

static double independent_matches(const posterior *fit, size_t camera) {
    const double image_pairs = fmax(fit->cameras[camera].image_pairs, 1);
    return fit->trust == BELIEVE_EVERY_PAIR
               ? INDEPENDENT_MATCHES
               : fmin(INDEPENDENT_MATCHES, INDEPENDENT_MATCHES_IN_A_PAIR * image_pairs);
}

static double deviation_of(const posterior *fit, size_t camera, const combination *sum) {
    const size_t n = fit->unknowns.count;
    double noise = 0, jackknife = 0;
    for (size_t a = 0; a < sum->count; a++) {
        for (size_t b = 0; b < sum->count; b++) {
            noise += sum->weights[a] * sum->weights[b] *
                     fit->covariance[sum->places[a] * n + sum->places[b]];
        }
    }
    for (size_t pair = 0; pair < fit->shift_count; pair++) {
        double shift = 0;
        for (size_t a = 0; a < sum->count; a++) {
            shift += sum->weights[a] * fit->shifts[pair * n + sum->places[a]];
        }
        jackknife += shift * shift;
    }
    const double model = noise * fit->cameras[camera].inliers / independent_matches(fit, camera);
    return noise > 0 ? sqrt(fmax(noise, jackknife) + model) : INFINITY;
}

double raygem_deviation(const posterior *fit, size_t parameter) {
    combination alone = {0};
    add_term(fit, parameter, 1, &alone);
    return deviation_of(fit, parameter / CAMERA_PARAMETERS, &alone);
}

double raygem_reported_deviation(const posterior *fit, size_t parameter) {
    const size_t camera = parameter / CAMERA_PARAMETERS, which = parameter % CAMERA_PARAMETERS;
    const given_camera *cameras = fit->problem->cameras;
    const size_t first = cameras[camera].first_of_rig;
    if (fit->unknowns.places[parameter] < 0 || (which >= TURN && camera == first)) {
        return INFINITY;
    }
    combination sum = {0};
    add_term(fit, parameter, 1, &sum);
    for (size_t axis = 0; which >= TURN && axis < 3; axis++) {
        const double along =
            dot(vec3_at(cameras[camera].cam_from_rig.rotation + 3 * (which - TURN)),
                vec3_at(cameras[first].cam_from_rig.rotation + 3 * axis));
        add_term(fit, CAMERA_PARAMETERS * first + TURN + axis, -along, &sum);
    }
    const double deviation = deviation_of(fit, camera, &sum);
    if (!(deviation < raygem_prior_sd(parameter) / 2)) {
        return INFINITY;
    }
    return which == FOCAL ? deviation * (1 + deviation / WEAK_FOCAL_SD) : deviation;
}

double raygem_change_for_a_pixel(const posterior *fit, size_t parameter) {
    const size_t place = (size_t)fit->unknowns.places[parameter];
    const double variance = fit->covariance[place * (fit->unknowns.count + 1)];
    return sqrt(variance * fit->cameras[parameter / CAMERA_PARAMETERS].weight);
}

void raygem_hold_parameter(size_t parameter, posterior *fit) {
    const size_t n = fit->unknowns.count, place = (size_t)fit->unknowns.places[parameter];
    const double variance = fit->covariance[place * n + place];
    double regression[MOST_PARAMETERS];
    for (size_t j = 0; j < n; j++) {
        regression[j] = variance > 0 ? fit->covariance[place * n + j] / variance : 0;
    }
    for (double *row = fit->covariance; row <= fit->values; row += n) {
        const double removed = row[place];
        for (size_t j = 0; j < n; j++) {
            row[j] -= removed * regression[j];
        }
    }
}
