/* Lower bounds over a stretch of scales, from lower bounds at single ones.
 *
 * The dual's eigenvalue is convex in the scale and the multiplier together. So between two probes
 * the squared distance sags under their chord by no more than a known parabola. A sweep walks from
 * one end of the stretch to the other, and asks for a new probe wherever that sag is too deep. */

/* A sweep that needs to keep more forgets some, and probes there again. */
enum { PROBES_KEPT = 4 };

/* At this scale, the dual at this multiplier puts the squared residual at `low` or above. The
 * multiplier is NaN if the bound came about in another way. */
typedef struct scale_probe {
    lane scale, multiplier, low;
} scale_probe;

RAYGEM_INLINE scale_probe pick_probe(mask m, scale_probe yes, scale_probe no) {
    const scale_probe picked = {pick(m, yes.scale, no.scale),
                                pick(m, yes.multiplier, no.multiplier), pick(m, yes.low, no.low)};
    return picked;
}

typedef struct chord_bound {
    lane low;
    lane share; /* of the way at which it is that low */
} chord_bound;

RAYGEM_INLINE chord_bound bound_between(scale_probe from, scale_probe to) {
    const lane relief = maximum(halve(square(to.multiplier - from.multiplier)), splat(0));
    const lane stiffness = square(to.scale - from.scale) * (6 + 48 * RAYGEM_EPSILON);
    const lane sag = maximum(stiffness - relief, splat(RAYGEM_SMALLEST));
    const lane share = clamp(halve(1 - (to.low - from.low) / sag), splat(0), splat(1));
    const lane rest = 1 - share;
    const chord_bound bound = {rest * from.low + share * to.low - sag * share * rest, share};
    return bound;
}

typedef struct scale_sweep {
    scale_probe at;                 /* all before it is done */
    scale_probe ahead[PROBES_KEPT]; /* nearest first; the stretch's end fills the rest */
    lane next;                      /* the scale to probe */
    lane floor;                     /* the lowest bound on what is done */
    mask open;
} scale_sweep;

RAYGEM_INLINE void fill_ahead(scale_sweep *sweep, scale_probe probe) {
    RAYGEM_UNROLL
    for (int i = 0; i < PROBES_KEPT; i++) {
        sweep->ahead[i] = probe;
    }
}

RAYGEM_INLINE void clear_sweep(scale_sweep *sweep) {
    const scale_probe none = {splat(0), splat(0), splat(0)};
    sweep->at = none;
    fill_ahead(sweep, none);
    sweep->next = splat(0);
    sweep->floor = splat(INFINITY);
    sweep->open = invert(every_lane());
}

RAYGEM_INLINE void push_probe(scale_sweep *sweep, scale_probe probe) {
    RAYGEM_UNROLL
    for (int i = PROBES_KEPT - 2; i > 0; i--) {
        sweep->ahead[i] = sweep->ahead[i - 1];
    }
    sweep->ahead[0] = probe;
}

RAYGEM_INLINE void move_to_next_probe(scale_sweep *sweep, mask m) {
    sweep->at = pick_probe(m, sweep->ahead[0], sweep->at);
    RAYGEM_UNROLL
    for (int i = 0; i < PROBES_KEPT - 1; i++) {
        sweep->ahead[i] = pick_probe(m, sweep->ahead[i + 1], sweep->ahead[i]);
    }
}

/* Passes each chord that stays over `target`, or within `slack` of its own lower end, which more
 * probes could not raise. The first that does not is to be split where it is lowest. */
RAYGEM_INLINE void pass_chords(scale_sweep *sweep, lane target, lane slack) {
    mask passing = sweep->open;
    RAYGEM_ROLLED
    for (int i = 0; i < PROBES_KEPT && any_lane(passing); i++) {
        const scale_probe from = sweep->at;
        const scale_probe to = sweep->ahead[0];
        const chord_bound bound = bound_between(from, to);
        const lane share = clamp(bound.share, splat(1.0F / 64), splat(63.0F / 64));
        sweep->next = pick(passing, from.scale + share * (to.scale - from.scale), sweep->next);
        passing &= at_least(bound.low, minimum(target, minimum(from.low, to.low) - slack));
        sweep->floor = pick(passing, minimum(bound.low, sweep->floor), sweep->floor);
        move_to_next_probe(sweep, passing);
        sweep->open &= invert(passing & equal(to.scale, sweep->ahead[PROBES_KEPT - 1].scale));
        passing &= sweep->open;
    }
}

/* Takes the probe that was asked for. The first two are the stretch's ends, the second at `end`. */
RAYGEM_INLINE void take_probe(scale_sweep *sweep, scale_probe probe, int number, lane end,
                              lane target, lane slack) {
    if (number == 0) {
        sweep->at = probe;
        sweep->next = end;
        return;
    }
    if (number == 1) {
        fill_ahead(sweep, probe);
    }
    push_probe(sweep, probe);
    pass_chords(sweep, target, slack);
}
