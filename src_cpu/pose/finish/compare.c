/* A candidate can beat another in two ways: by rows of its own, if they are more than chance would
 * add, or by fitting the rows that both share significantly better. If both have rows of their own,
 * the numbers decide. Side 0 is the leader, and side 1 the challenger. */
#include "compare.h"

#include "pose/consensus.h"
#include "pose/scalar.h"

typedef struct tally {
    double shared;                 /* the rows that are near both */
    double excess, squared_excess; /* over those: how much worse side 1 fits, in chi-square */
    double own[2];                 /* the rows that fit one side, and are far from the other */
    double missed[2];              /* the rows that are far from each */
    double play; /* how many more rows a pose can take in at will, once it fits the shared ones */
} tally;

static tally tally_rows(const pose_problem *p, const candidate *a, const candidate *b) {
    const double freedom =
        weight_within(p, a->evidence, a->at.misses, 1) * p->kind->miss_dimensions - POSE_FREEDOMS;
    const float variance = (float)(square(maximum(a->noise, LEAST_NOISE)) * doubt_of(freedom));
    /* No row costs more than this, so that a few cannot outweigh the rest. */
    const float cut = fminf(a->reach, (float)square(COSTLIEST_DEVIATIONS) * variance);
    /* With no baseline a row misses in two directions, not one. Only the mean of the two counts,
     * which is the penalty that GRIC (Torr, 1998) puts on a motion's depths. */
    const float per_direction = b->model <= PURE_TURN ? 0.5F : 1;
    const float far = FAR_MISS * a->reach;
    float shared = 0, excess = 0, squares = 0, own_a = 0, own_b = 0, missed_a = 0, missed_b = 0;
#pragma omp simd reduction(+ : shared, excess, squares, own_a, own_b, missed_a, missed_b)
    for (size_t i = 0; i < p->rows.count; i++) {
        const float by_a = a->at.misses[i], by_b = b->at.misses[i];
        const float of_a = a->evidence[i], of_b = b->evidence[i];
        const float far_a = (float)(by_a > far), far_b = (float)(by_b > far);
        const float weight = (1 - far_a) * (1 - far_b) * of_a;
        const float cost_a = by_a < cut ? by_a : cut, cost_b = by_b < cut ? by_b : cut;
        const float more = (per_direction * cost_b - cost_a) / variance;
        shared += weight;
        excess += weight * more;
        squares += weight * more * more;
        own_a += (float)(by_a < cut) * far_b * of_a;
        own_b += (float)(by_b < cut) * far_a * of_b;
        missed_a += (float)(of_a > 0) * far_a;
        missed_b += (float)(of_a > 0) * far_b;
    }
    const double sample = (double)(POSE_FREEDOMS - p->rows.central) / p->kind->miss_dimensions;
    return (tally){
        shared, excess, squares, {own_a, own_b}, {missed_a, missed_b}, maximum(sample - shared, 1)};
}

static double lead_of(tally t, int side) { return side == 0 ? t.excess : -t.excess; }

/* More than chance would add to a pose that has the `play` to take in so many at will. They must
 * not have been bought with a greater loss on the shared rows. */
static int has_own_rows(tally t, int side, double chance) {
    return -lead_of(t, side) < square(COSTLIEST_DEVIATIONS) * t.own[side] &&
           raygem_beats_chance(t.own[side], t.missed[!side], t.play, chance, FALSE_OWN_ROWS);
}

/* Two poses see different parts of the noise, so their costs differ by luck too. This is Vuong's
 * test (Econometrica 1989), less the scatter that a true difference brings with it. */
static int fits_shared_rows_better(tally t, int side, double deviations) {
    const double lead = lead_of(t, side);
    return lead > DECISIVE_CHI_SQUARE &&
           square(lead) > square(deviations) * (t.squared_excess - 3 * lead);
}

static int beats(tally t, int side, double chance, double deviations) {
    const double own = t.own[side];
    const double others = t.own[!side];
    if (has_own_rows(t, !side, chance)) {
        /* Both cannot be true, so wrong matches agree with each other here, and more of them may.
         */
        const double by_luck =
            COUNT_DEVIATIONS * sqrt(own + others) + AGREEING_SHARE * (t.missed[side] - others);
        return others < RIVAL_SHARE * own && own - others > by_luck;
    }
    return (has_own_rows(t, side, chance) && own > OWN_ROWS_RATIO * others) ||
           fits_shared_rows_better(t, side, deviations);
}

static outcome between_equals(tally t, double chance, double deviations) {
    const double lead = t.excess + square(COSTLIEST_DEVIATIONS) / 2 * (t.own[0] - t.own[1]);
    return (outcome){beats(t, 0, chance, deviations)   ? BEATEN
                     : beats(t, 1, chance, deviations) ? WINS
                     : lead < 0                        ? AHEAD
                                                       : BEHIND,
                     minimum(t.own[0], t.own[1]) > t.shared};
}

/* If the simpler model is true, the excess of each shared row has a variance of about 1. Its rows
 * fix the rotation, and leave the leader's t the play to take in three more. */
static outcome against_simpler(const pose_problem *p, tally t, const candidate *leader,
                               const candidate *simpler) {
    const double by_luck =
        SIMPLER_DEVIATIONS * sqrt(t.shared) + SIMPLER_CHI_SQUARE + SIMPLER_ROW_ALLOWANCE * t.shared;
    /* A leader that was fitted without the still rows shares only the fringe of them. */
    const double simplers = weight_within(p, simpler->evidence, simpler->at.misses, 1);
    const int is_nested = 2 * t.shared > simplers;
    if (is_nested && t.excess > by_luck) {
        return (outcome){BEATEN, 0};
    }
    const double play = (is_nested ? 3 : POSE_FREEDOMS) - p->rows.central;
    const int leader_has_more =
        raygem_beats_chance(t.own[0], t.missed[1], play, leader->chance, FALSE_OWN_ROWS);
    if (simpler->model != STANDING_STILL) {
        return (outcome){leader_has_more || t.own[0] >= t.shared ? BEATEN : AHEAD, 0};
    }
    /* A parked rig in traffic and a moving one with an overlay see the same. */
    const double moving = t.own[0] / simplers;
    if (moving > OUTNUMBERING_MOTION) {
        return (outcome){BEATEN, 0};
    }
    if (leader_has_more && moving >= NOTABLE_MOTION) {
        return (outcome){moving < PREFERRED_MOTION ? AHEAD : BEHIND, 1};
    }
    return (outcome){is_nested ? AHEAD : WINS, 0};
}

outcome raygem_compare(const pose_problem *p, const candidate *leader, const candidate *challenger,
                       int are_twins) {
    if (challenger->model < leader->model) {
        return !challenger->has_consensus ? (outcome){BEATEN, 0}
               : !leader->has_consensus
                   ? (outcome){WINS, 0}
                   : against_simpler(p, tally_rows(p, leader, challenger), leader, challenger);
    }
    outcome o = between_equals(tally_rows(p, leader, challenger), leader->chance,
                               are_twins ? TWIN_DEVIATIONS : DECISIVE_DEVIATIONS);
    if (o.standing == BEATEN || challenger->has_consensus) {
        o.standing = o.standing == BEHIND && !leader->has_consensus ? AHEAD : o.standing;
        return o;
    }
    /* A motion that only just fails the test against chance cannot lead, but casts doubt. */
    o.standing = raygem_has_consensus(p, &challenger->at, challenger->chance / RIVAL_LENIENCY)
                     ? BEHIND
                     : BEATEN;
    return o;
}
