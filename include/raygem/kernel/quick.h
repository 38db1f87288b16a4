/* The certified method's quick way to the minimum, stage by stage.
 *
 * Each stage is a long chain of dependent operations. So it runs over several slots before the
 * next begins, and a processor overlaps their chains. A device thread has one slot. */

/* Enough to hide a step's latency, and few enough to stay in the first-level cache. */
enum { MOST_SLOTS = LANE_COUNT > 1 ? 4 : 1 };

/* Called between pieces of arithmetic, for a caller with memory traffic to spread over them. */
#ifndef RAYGEM_PAUSE
#define RAYGEM_PAUSE(context) ((void)(context))
#endif

typedef struct quick_slot {
    problem a;
    objective f;
    attempt best;
    mask wanted;
} quick_slot;

typedef struct slot_list {
    quick_slot *at;
    int count;
    void *context; /* of RAYGEM_PAUSE, or null */
} slot_list;

RAYGEM_INLINE void pause_in(slot_list all) {
    if (all.context) {
        RAYGEM_PAUSE(all.context);
    }
}

RAYGEM_INLINE mask needs_search(const quick_slot *v) {
    return v->wanted & invert(v->best.promising);
}

RAYGEM_INLINE void guess_each(slot_list all, lane scale, const mat3 *starts, int has_start) {
    for (int i = 0; i < all.count; i++) {
        quick_slot *v = &all.at[i];
        v->best = has_start ? guess_from_start(starts[i]) : guess_from_p(v->a, scale);
        pause_in(all);
    }
    for (int i = 0; i < all.count; i++) {
        quick_slot *v = &all.at[i];
        if (any_lane(v->best.promising)) {
            v->best = try_guess(v->best, shape_at(v->f, rotation_of(v->best.it.q)));
        }
        pause_in(all);
    }
}

RAYGEM_INLINE void search_each(slot_list all, limits most) {
    dual duals[MOST_SLOTS];
    dual_point points[MOST_SLOTS];
    int needed[MOST_SLOTS];
    int moving = 0;
    for (int i = 0; i < all.count; i++) {
        needed[i] = any_lane(needs_search(&all.at[i]));
        moving |= needed[i];
    }
    if (!moving) {
        return;
    }
    for (int i = 0; i < all.count; i++) {
        if (needed[i]) {
            duals[i] = dual_of(all.at[i].f);
            pause_in(all);
        }
    }
    for (int i = 0; i < all.count; i++) {
        if (needed[i]) {
            points[i] = first_dual_point(duals[i].g, needs_search(&all.at[i]));
        }
    }
    RAYGEM_ROLLED
    for (int step = 0; step < dual_steps(most) && moving; step++) {
        moving = 0;
        for (int i = 0; i < all.count; i++) {
            if (needed[i] && any_lane(points[i].moving)) {
                points[i] = dual_step(points[i], conic_at(duals[i].g, points[i]));
                moving = 1;
            }
        }
        pause_in(all);
    }
    for (int i = 0; i < all.count; i++) {
        attempt *best = &all.at[i].best;
        if (needed[i]) {
            best->it = pick_iterate(best->promising, best->it,
                                    end_dual(all.at[i].f, duals[i].unit, points[i]));
        }
    }
}

RAYGEM_INLINE int any_moving(slot_list all, limits most) {
    int moving = 0;
    for (int i = 0; i < all.count && !moving; i++) {
        moving = any_lane(all.at[i].wanted & is_moving(all.at[i].best.it, most));
    }
    return moving;
}

RAYGEM_INLINE void polish_each(slot_list all, limits most) {
    RAYGEM_ROLLED
    for (int step = 0; step < NEWTON_STEPS && any_moving(all, most); step++) {
        for (int i = 0; i < all.count; i++) {
            quick_slot *v = &all.at[i];
            const iterate it = v->best.it;
            if (all.count == 1 || any_lane(v->wanted & is_moving(it, most))) {
                v->best.it = pick_iterate(is_moving(it, most),
                                          newton_step(it, shape_at(v->f, rotation_of(it.q))), it);
                pause_in(all);
            }
        }
    }
}

/* Each slot needs its `a`, `f` and `wanted`, and gets its `best`. */
RAYGEM_INLINE void minimize_each(slot_list all, lane scale, const mat3 *starts, int has_start,
                                 limits most) {
    guess_each(all, scale, starts, has_start);
    search_each(all, most);
    polish_each(all, most);
}

RAYGEM_INLINE iterate minimize_quickly(problem a, lane scale, mat3 start, int has_start,
                                       mask wanted, limits most) {
    quick_slot only;
    only.a = a;
    only.f = objective_of(a, scale);
    only.wanted = wanted;
    const slot_list all = {&only, 1, NULL};
    minimize_each(all, scale, &start, has_start, most);
    return only.best.it;
}
