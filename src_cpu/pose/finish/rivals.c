#include "rivals.h"

#include "consensus.h"
#include "pose/prepare/row_access.h"

/* Row by row, how much worse the rival fits. Costs are cut off, and in units of that cut. */
typedef struct comparison {
    double excess, squared_excess;
    double only_chosen, only_rival; /* the rows that fit one pose, and are far from the other */
    double missed_by_rival;
    double cut_chi_square;
} comparison;

static comparison compare(const pose_problem *p, const final_fit *fit, const float *chosen,
                          const float *rival) {
    const double variance = square(maximum(fit->noise, LEAST_NOISE));
    const double cut = minimum(fit->reach, 25 * variance);
    comparison c = {.cut_chi_square = cut / variance};
    for (size_t i = 0; i < p->rows.count; i++) {
        const double weight = p->weights[i];
        const double excess = (minimum(rival[i], cut) - minimum(chosen[i], cut)) / cut;
        c.excess += weight * excess;
        c.squared_excess += weight * square(excess);
        c.only_chosen += weight * ((chosen[i] < cut) & (rival[i] > 4 * fit->reach));
        c.only_rival += weight * ((rival[i] < cut) & (chosen[i] > 4 * fit->reach));
        c.missed_by_rival += weight * (rival[i] > 4 * fit->reach);
    }
    return c;
}

/* Beyond what chance would add to a pose, with a little play in it. */
static int has_rows_of_its_own(comparison c, double chance) {
    return c.only_chosen > 3 * c.only_rival &&
           raygem_beats_chance(c.only_chosen, c.missed_by_rival, 2, chance);
}

/* Vuong's test (Econometrica 1989). Two motions with rows of their own must also differ in size. */
static int fits_better(comparison c) {
    const double margin = (1 - RIVAL_SHARE) / (1 + RIVAL_SHARE) * (c.only_chosen + c.only_rival);
    return c.excess > DECISIVE_DEVIATIONS * sqrt(c.squared_excess) && c.excess > margin &&
           c.excess * c.cut_chi_square > DECISIVE_CHI_SQUARE;
}

/* Where the length is unknown, only the headings are compared. */
static int is_clearly_another(const pose_problem *p, const verdict *v, const pose_spread *spread,
                              size_t main_row, const raygem_pose *rival) {
    const vec3 baseline =
        crossing_of(p->kind->id, splat_pose(&v->pose), row_at(p, main_row)).baseline;
    const vec3 other = crossing_of(p->kind->id, splat_pose(rival), row_at(p, main_row)).baseline;
    const vec3 shift =
        v->status == RAYGEM_POSE_OK
            ? subtract(vec3_at(rival->translation), vec3_at(v->pose.translation))
            : subtract(scaled(length_of(baseline) / length_of(other), other), baseline);
    const double turn = turn_between(&v->pose, rival);
    if (!(turn > ALIKE_THRESHOLDS * p->threshold_rad ||
          length_of(shift) > ALIKE_SHIFT * length_of(baseline))) {
        return 0;
    }
    double error[6];
    put_vec3(error, scaled(0.5, axial(times_transposed(mat3_at(rival->rotation),
                                                       mat3_at(v->pose.rotation)))));
    put_vec3(error + 3, shift);
    const square6 information = raygem_inverse6(&spread->covariance);
    return turn > 1 || !(raygem_form6(&information, error) < DIFFERENT_CHI_SQUARE);
}

void raygem_find_rival(pose_problem *p, const shortlist *found, const final_fit *fit,
                       const pose_spread *spread, double chance, verdict *v) {
    if (found->entries[1].gain == 0) {
        return;
    }
    float *chosen = p->search_weights;
    memcpy(chosen, p->misses, p->rows.count * sizeof *chosen);
    const size_t main_row = raygem_main_row(p);
    for (size_t k = 1; k < SHORTLIST_SIZE && !v->ambiguous; k++) {
        raygem_pose rival = found->entries[k].pose;
        if (!(found->entries[k].gain > LISTED_SHARE * found->entries[0].gain) ||
            !is_clearly_another(p, v, spread, main_row, &rival)) {
            continue;
        }
        raygem_fit_finally(p, MOVE_FREELY, &rival);
        const comparison c = compare(p, fit, chosen, p->misses);
        if (!has_rows_of_its_own(c, chance) && !fits_better(c) &&
            is_clearly_another(p, v, spread, main_row, &rival)) {
            v->ambiguous = 1;
            v->other = rival;
        }
    }
    memcpy(p->misses, chosen, p->rows.count * sizeof *chosen);
}
