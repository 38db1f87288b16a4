/* The default method's common route over a whole pack. */
#include "paced.h"

#include "rough.h"
#include "routes.h"

typedef struct staged_pack {
    quick_slot slots[PACK_VECTORS];
    common_unit units[PACK_VECTORS];
} staged_pack;

RAYGEM_INLINE slot_list load_pack(staged_pack *staged, pack *p, const settings *s, int free_scale,
                                  traffic *memory) {
    for (int i = 0; i < p->vectors; i++) {
        fill_slot(&staged->slots[i],
                  problem_of(load_matrices(p->matrices + (size_t)i * VECTOR_BYTES)), every_lane());
        trickle(memory);
    }
    /* Apart, or all that was loaded would wait on the stack for these branches. */
    for (int i = 0; i < p->vectors; i++) {
        common_unit *own = &staged->units[i];
        *own = divide_by_unit(&staged->slots[i].a, free_scale);
        if (s->has_start) {
            own->valid &= has_finite_start(p->start[i], *s);
            p->start[i] = tamed(p->start[i]);
        }
        staged->slots[i].wanted = own->valid;
    }
    return (slot_list){staged->slots, p->vectors, memory};
}

RAYGEM_INLINE void conclude_pack(const staged_pack *staged, pack *p, int free_scale, limits most,
                                 traffic *memory) {
    for (int i = 0; i < p->vectors; i++) {
        const quick_slot *v = &staged->slots[i];
        if (free_scale) {
            p->reached[i] = v->it;
        }
        p->result[i] =
            conclude_common(v->a, staged->units[i], solution_in(v, free_scale, most), free_scale);
        trickle(memory);
    }
}

RAYGEM_INLINE void try_first(pack *p, const settings *s, int free_scale, traffic *memory) {
    const limits most = certified_limits(*s);
    staged_pack staged;
    const slot_list all = load_pack(&staged, p, s, free_scale, memory);
    approach_in_float(all, (start_list){p->start, s->has_start}, free_scale, most);
    prove_each(all, free_scale, most);
    conclude_pack(&staged, p, free_scale, most, memory);
}

RAYGEM_INLINE void try_again(pack *p, const settings *s, int free_scale, traffic *memory) {
    const limits most = certified_limits(*s);
    staged_pack staged;
    const slot_list all = load_pack(&staged, p, s, free_scale, memory);
    if (free_scale) {
        for (int i = 0; i < p->vectors; i++) {
            staged.slots[i].it = p->reached[i];
        }
        search_further(all, most);
    } else {
        minimize_each(all, (start_list){p->start, s->has_start}, 0, most);
    }
    conclude_pack(&staged, p, free_scale, most, memory);
}

void run_first_try(pack *p, const settings *s, traffic *memory) {
    if (s->up_to_scale) {
        try_first(p, s, 1, memory);
    } else {
        try_first(p, s, 0, memory);
    }
}

void run_second_try(pack *p, const settings *s, traffic *memory) {
    if (p->vectors < 1) {
        return;
    }
    if (s->up_to_scale) {
        try_again(p, s, 1, memory);
    } else {
        try_again(p, s, 0, memory);
    }
}
