/* The default method's common route: minimize_quickly() and certify_quickly(), a stage at a time.
 * Each stage is a long chain of dependent operations, so it runs over the whole pack before the
 * next begins, and the processor overlaps the chains of different vectors. */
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
        first = guess_from_start(tamed(*start));
    } else {
        first = guess_from_p(v->a, splat(1));
    }
    v->it = first.it;
    v->searching = invert(first.promising);
}

RAYGEM_INLINE void check_guess(slot *v) {
    attempt first = {v->it, invert(v->searching)};
    if (any_lane(first.promising)) {
        first = try_guess(first, shape_at(v->f, rotation_of(first.it.q)));
    }
    v->it = first.it;
    v->searching = v->valid & invert(first.promising);
}

static void search(slot *const *slots, int count, limits most, traffic *memory) {
    dual duals[PACK_VECTORS];
    dual_point points[PACK_VECTORS];
    for (int i = 0; i < count; i++) {
        duals[i] = dual_of(slots[i]->f);
        trickle(memory);
    }
    for (int i = 0; i < count; i++) {
        points[i] = first_dual_point(duals[i].g, slots[i]->searching);
    }
    for (int step = 0, moving = 1; step < dual_steps(most) && moving; step++) {
        moving = 0;
        for (int i = 0; i < count; i++) {
            if (any_lane(points[i].moving)) {
                points[i] = dual_step(points[i], conic_at(duals[i].g, points[i]));
                moving = 1;
            }
        }
        trickle(memory);
    }
    for (int i = 0; i < count; i++) {
        slot *v = slots[i];
        v->it = pick_iterate(v->searching, end_dual(v->f, duals[i].unit, points[i]), v->it);
    }
}

RAYGEM_INLINE void polish(slot *slots, int count, limits most, traffic *memory) {
    for (int step = 0, moving = 1; step < NEWTON_STEPS && moving; step++) {
        moving = 0;
        for (slot *v = slots; v < slots + count; v++) {
            const mask wanted = v->valid & is_moving(v->it, most);
            if (any_lane(wanted)) {
                const iterate next = newton_step(v->it, shape_at(v->f, rotation_of(v->it.q)));
                v->it = pick_iterate(wanted, next, v->it);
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
        trickle(memory);
    }
    for (int i = 0; i < p->vectors; i++) {
        check_guess(&slots[i]);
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
        const mat3 r = rotation_of(v->it.q);
        const lane gap = quick_gap(v->f, shape_at(v->f, r));
        trickle(memory);
        p->result[i] = conclude(v->a, quick_solution(v->it, r, splat(1), gap, most), v->valid);
        trickle(memory);
    }
}
