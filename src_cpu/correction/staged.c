/* The default method's common route. Each stage is a long chain of dependent operations, so a
 * stage runs over the whole pack before the next begins, and the processor overlaps the chains. */
#include "routes.h"

typedef struct slot {
    problem a;
    objective f;
    iterate it;
    mask valid, searching;
} slot;

RAYGEM_INLINE void begin(slot *v, const char *matrices) {
    v->a = problem_of(load_matrices(matrices));
    v->f = objective_of(v->a, splat(1));
    v->valid = in_common_range(v->a);
}

RAYGEM_INLINE void guess(slot *v, const mat3 *start, const settings *s) {
    attempt first;
    if (s->has_start) {
        v->valid &= has_finite_start(*start, *s);
        first = try_guess(v->a, splat(1), v->f, tamed(*start), 1);
    } else {
        first = try_guess(v->a, splat(1), v->f, identity(), 0);
    }
    v->it = first.it;
    v->searching = v->valid & invert(first.promising);
}

static void search(slot *const *slots, int count, limits most, traffic *memory) {
    dual_search searches[PACK_VECTORS];
    for (int i = 0; i < count; i++) {
        searches[i] = begin_dual(slots[i]->f, slots[i]->searching);
        trickle(memory);
    }
    for (int step = 0, moving = 1; step < dual_steps(most) && moving; step++) {
        moving = 0;
        for (int i = 0; i < count; i++) {
            if (any_lane(searches[i].at.moving)) {
                searches[i].at = dual_step(searches[i].g, searches[i].at);
                moving = 1;
            }
        }
        trickle(memory);
    }
    for (int i = 0; i < count; i++) {
        slot *v = slots[i];
        v->it = pick_iterate(v->searching, end_dual(v->f, searches[i]), v->it);
    }
}

RAYGEM_INLINE void polish(slot *slots, int count, limits most, traffic *memory) {
    for (int step = 0, moving = 1; step < NEWTON_STEPS && moving; step++) {
        moving = 0;
        for (slot *v = slots; v < slots + count; v++) {
            const mask wanted = v->valid & is_moving(v->it, most);
            if (any_lane(wanted)) {
                v->it = pick_iterate(wanted, newton_step(v->f, v->it), v->it);
                moving = 1;
                trickle(memory);
            }
        }
    }
}

void run_staged(pack *p, const settings *s, traffic *memory) {
    const limits most = certified_limits(*s);
    slot slots[PACK_VECTORS];
    slot *unpromising[PACK_VECTORS];
    int unpromising_count = 0;
    for (int i = 0; i < p->vectors; i++) {
        begin(&slots[i], p->matrices + (size_t)i * VECTOR_BYTES);
        trickle(memory);
    }
    for (int i = 0; i < p->vectors; i++) {
        guess(&slots[i], &p->start[i], s);
        unpromising[unpromising_count] = &slots[i];
        unpromising_count += any_lane(slots[i].searching);
        trickle(memory);
    }
    if (unpromising_count > 0) {
        search(unpromising, unpromising_count, most, memory);
    }
    polish(slots, p->vectors, most, memory);
    for (int i = 0; i < p->vectors; i++) {
        const slot *v = &slots[i];
        trickle(memory);
        p->result[i] = conclude(v->a, quick_solution(v->f, splat(1), v->it, most), v->valid);
        trickle(memory);
    }
}
