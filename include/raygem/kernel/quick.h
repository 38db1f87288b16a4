/* The certified method's quick approach to a minimum: guess, dual search and Newton's method.
 * It proves nothing, so a caller may run it in a lower precision than the last step.
 *
 * Each stage is a long chain of dependent operations. So it runs over several slots before the
 * next begins, and a processor overlaps their chains. A device thread has one slot. */

enum {
    /* Enough to hide a step's latency, and few enough to stay in the first-level cache. The widest
     * vectors fill that with half as many. */
    MOST_SLOTS = LANE_COUNT == 1 ? 1 : (sizeof(lane) < 64 ? 8 : 4),
    NEWTON_STEPS = 6
};

/* A dual search that ends leaves R about as near as a Newton step of this squared length would. */
#define RAYGEM_DUAL_STEP 9e-4F

/* Called between pieces of arithmetic, for a caller with memory traffic to spread over them. */
#ifndef RAYGEM_PAUSE
#define RAYGEM_PAUSE(context) ((void)(context))
#endif

/* Runs a long stage that touches only the busy lanes, for a caller that wants to gather those. */
#ifndef RAYGEM_ON_BUSY_LANES
#define RAYGEM_ON_BUSY_LANES(stage, all, task) stage(all, task)
#endif

typedef struct quick_slot {
    problem a;
    lane scale; /* if it is free, the one to start from */
    iterate it;
    lane gap;
    lane other_multiplier; /* a hint for the proof: where the search at the losing sign ended */
    mask wanted, busy;     /* the lanes to work on, and those that the present stage still needs */
} quick_slot;

typedef struct slot_list {
    quick_slot *at;
    int count;
    void *context; /* of RAYGEM_PAUSE */
} slot_list;

typedef struct stage_task {
    int both_signs;
    limits most;
} stage_task;

/* The caller's starting rotations, one for each slot. */
typedef struct start_list {
    const mat3 *at;
    int given;
} start_list;

/* A device has to know that there is one, to keep it in registers. */
RAYGEM_INLINE int slots_in(slot_list all) { return MOST_SLOTS == 1 ? 1 : all.count; }

RAYGEM_INLINE int any_busy(slot_list all) {
    mask busy = all.at[0].busy;
    for (int i = 1; i < slots_in(all); i++) {
        busy |= all.at[i].busy;
    }
    return any_lane(busy);
}

RAYGEM_OUTLINE lane residual_in(const quick_slot *v, const quat *q) {
    return least_residual(v->a, *q);
}

/* Whether scale P is near a multiple of a rotation: only then is its determinant near the most
 * that its norm allows. */
RAYGEM_INLINE mask resembles_rotation(problem a, lane scale) {
    const lane mean_square = a.p_squared * ((real)1 / 3);
    return greater(negate_where(less(scale, splat(0)), determinant(a.p)),
                   mean_square * rough_root(mean_square) * splat(0.75F));
}

RAYGEM_INLINE quat guess_from_p(problem a, lane scale) {
    const lane size = rough_root(a.p_squared * ((real)1 / 3));
    return quat_near(scaled_mat3(negate_where(less(scale, splat(0)), splat(1)), a.p), size);
}

RAYGEM_INLINE iterate rough_step(iterate it, shape here, int free_scale) {
    return turned(it, newton_turn(here, free_scale, 0.25F));
}

/* Leaves busy the lanes that need the search. A short first step shows that a guess does not. */
RAYGEM_INLINE void guess_each(slot_list all, start_list starts, int free_scale) {
    for (int i = 0; i < slots_in(all); i++) {
        quick_slot *v = &all.at[i];
        const quat q =
            starts.given ? quat_near(starts.at[i], splat(1)) : guess_from_p(v->a, v->scale);
        v->it = iterate_from(q, splat(0));
        v->busy = starts.given ? v->wanted : (mask)(v->wanted & resembles_rotation(v->a, v->scale));
        RAYGEM_PAUSE(all.context);
    }
    for (int i = 0; i < slots_in(all); i++) {
        quick_slot *v = &all.at[i];
        mask promising = v->busy;
        if (any_lane(promising)) {
            const shape here =
                shape_of(view_from(v->a, rotation_of(v->it.q), v->scale, free_scale));
            v->it = rough_step(v->it, here, free_scale);
            promising &= less(v->it.step, splat(0.25F)) & is_definite(hessian_of(here));
        }
        v->busy = v->wanted & invert(promising);
        RAYGEM_PAUSE(all.context);
    }
}

typedef struct dual_search {
    dual d;
    dual_point at;
} dual_search;

/* Fills in the search of each slot with a busy lane, at that slot's scale. */
RAYGEM_OUTLINE void search_duals(slot_list all, dual_search *searches, int most_steps,
                                 real tolerance) {
    for (int i = 0; i < slots_in(all); i++) {
        if (any_lane(all.at[i].busy)) {
            searches[i].d = dual_of(all.at[i].a, all.at[i].scale);
            RAYGEM_PAUSE(all.context);
        }
    }
    for (int i = 0; i < slots_in(all); i++) {
        searches[i].at.moving = all.at[i].busy;
        if (any_lane(all.at[i].busy)) {
            searches[i].at = first_dual_point(searches[i].d.g, all.at[i].busy);
        }
    }
    RAYGEM_ROLLED
    for (int step = 0, moving = 1; step < most_steps && moving; step++) {
        moving = 0;
        for (int i = 0; i < slots_in(all); i++) {
            dual_search *one = &searches[i];
            if (any_lane(one->at.moving)) {
                one->at = dual_step(one->at, conic_at(one->d.g, one->at), tolerance);
                moving = 1;
            }
        }
        RAYGEM_PAUSE(all.context);
    }
}

RAYGEM_INLINE void search_each(slot_list all, int free_scale, real tolerance, limits most) {
    dual_search searches[MOST_SLOTS];
    search_duals(all, searches, most.iterations < DUAL_STEPS ? (int)most.iterations : DUAL_STEPS,
                 tolerance);
    for (int i = 0; i < slots_in(all); i++) {
        quick_slot *v = &all.at[i];
        if (any_lane(v->busy)) {
            const objective f = objective_of(v->a, v->scale);
            iterate found = end_dual(f, searches[i].d.unit, searches[i].at);
            if (free_scale) {
                v->other_multiplier =
                    pick(v->busy, searches[i].at.s * rough_reciprocal(searches[i].d.unit),
                         v->other_multiplier);
            } else {
                found.step = pick(searches[i].at.moving, found.step, splat(RAYGEM_DUAL_STEP));
            }
            v->it = pick_iterate(v->busy, found, v->it);
        }
    }
}

/* At each slot's scale, and if asked at its negative too. The sign whose search ends nearer is
 * nearly always that of the best scale. */
RAYGEM_OUTLINE void search_signs(slot_list all, stage_task task) {
    const int both = task.both_signs;
    iterate first[MOST_SLOTS];
    lane first_multiplier[MOST_SLOTS];
    RAYGEM_ROLLED
    for (int sign = 0; sign < (both ? 2 : 1); sign++) {
        for (int i = 0; i < slots_in(all); i++) {
            first[i] = all.at[i].it;
            first_multiplier[i] = all.at[i].other_multiplier;
            all.at[i].scale = both ? -all.at[i].scale : all.at[i].scale;
        }
        search_each(all, 1, both ? RAYGEM_DUAL_COARSE : RAYGEM_DUAL_FINE, task.most);
    }
    for (int i = 0; i < slots_in(all) && both; i++) {
        quick_slot *v = &all.at[i];
        if (any_lane(v->busy)) {
            const mask back = less(residual_in(v, &first[i].q), residual_in(v, &v->it.q));
            v->it = pick_iterate(back, first[i], v->it);
            v->other_multiplier = pick(back, v->other_multiplier, first_multiplier[i]);
        }
    }
}

RAYGEM_INLINE void polish_each(slot_list all, int free_scale, limits most) {
    RAYGEM_ROLLED
    for (int step = 0, any_moved = 1; step < NEWTON_STEPS && any_moved; step++) {
        any_moved = 0;
        for (int i = 0; i < slots_in(all); i++) {
            quick_slot *v = &all.at[i];
            const mask moving = v->wanted & is_moving(v->it, most);
            if (any_lane(moving)) {
                const problem_view seen =
                    view_from(v->a, rotation_of(v->it.q), v->scale, free_scale);
                v->it = pick_iterate(moving, rough_step(v->it, shape_of(seen), free_scale), v->it);
                any_moved = 1;
                RAYGEM_PAUSE(all.context);
            }
        }
    }
}

/* Convergence is quadratic, so the step after one of this length is within the tolerance. */
RAYGEM_INLINE limits limits_before_last_step(limits most) {
    most.step = most.step > RAYGEM_NEWTON_TOLERANCE ? most.step : RAYGEM_NEWTON_TOLERANCE;
    return most;
}

/* The best scale is usually most of the largest. That the sign of det P comes first treats A and
 * -A alike, and it is the right one for a P near a rotation. */
RAYGEM_INLINE lane first_scale(problem a) {
    return negate_where(less(determinant(a.p), splat(0)),
                        largest_scale(a) * splat(RAYGEM_FIRST_SCALE));
}

/* Each slot needs its `a`, `scale` and `wanted`, and gets its `it`. */
RAYGEM_INLINE void approach_at_known_scale(slot_list all, start_list starts, limits most) {
    guess_each(all, starts, 0);
    if (any_busy(all)) {
        search_each(all, 0, RAYGEM_DUAL_USUAL, most);
    }
    polish_each(all, 0, most);
}

/* The same, with the scale following R. With `either_sign` it starts afresh and needs no
 * `scale`. Without, it looks near that scale, and leaves out the guess that has failed before. */
RAYGEM_OUTLINE void approach_at_free_scale(slot_list all, start_list starts, int either_sign,
                                           limits most) {
    for (int i = 0; i < slots_in(all); i++) {
        quick_slot *v = &all.at[i];
        v->busy = v->wanted;
        v->scale = either_sign ? first_scale(v->a) : v->scale;
    }
    if (either_sign) {
        guess_each(all, starts, 1);
    }
    if (any_busy(all)) {
        const stage_task task = {either_sign, most};
        RAYGEM_ON_BUSY_LANES(search_signs, all, task);
    }
    polish_each(all, 1, most);
}
