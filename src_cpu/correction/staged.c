/* The default method's common route over a whole pack. */
#include "routes.h"

void run_staged(pack *p, const settings *s, traffic *memory) {
    const limits most = certified_limits(*s);
    quick_slot each[PACK_VECTORS];
    for (int i = 0; i < p->vectors; i++) {
        quick_slot *v = &each[i];
        v->a = problem_of(load_matrices(p->matrices + (size_t)i * VECTOR_BYTES));
        v->f = objective_of(v->a, splat(1));
        v->wanted = in_common_range(v->a);
        if (s->has_start) {
            v->wanted &= has_finite_start(p->start[i], *s);
            p->start[i] = tamed(p->start[i]);
        }
        trickle(memory);
    }
    minimize_each((slot_list){each, p->vectors, memory}, splat(1), p->start, s->has_start, most);
    for (int i = 0; i < p->vectors; i++) {
        const quick_slot *v = &each[i];
        const mat3 r = rotation_of(v->best.it.q);
        const lane gap = quick_gap(v->f, shape_at(v->f, r));
        trickle(memory);
        p->result[i] =
            conclude(v->a, quick_solution(v->best.it, r, splat(1), gap, most), v->wanted);
        trickle(memory);
    }
}
