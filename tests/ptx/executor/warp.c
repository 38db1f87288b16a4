/* Each thread has its own place in the code. Those at the same place run together. */
#include "run.h"

static uint32_t word_in(const ptx_warp *warp, int32_t slot, unsigned l) {
    return (uint32_t)warp->registers[(size_t)slot * WARP_SIZE + l];
}

static const ptx_instruction *next_of(const ptx_warp *warp, unsigned l) {
    return running.code + warp->places[l];
}

static void move_to(ptx_warp *warp, uint32_t threads, int32_t place) {
    EACH(threads) { warp->places[l] = place; }
}

/* Barriers of a warp match wherever they stand in the code, and exchanges only themselves. */
static uint32_t arrivals_at(const ptx_warp *warp, const ptx_instruction *op, uint32_t members) {
    uint32_t arrived = 0;
    EACH(members & warp->waiting) {
        const ptx_instruction *other = next_of(warp, l);
        const int matches = other == op || (other->kind == WARP_BARRIER && op->kind == other->kind);
        arrived |= (uint32_t)(matches && word_in(warp, other->members, l) == members) << l;
    }
    return arrived;
}

static void complete_if_all_arrived(ptx_warp *warp, unsigned waiter) {
    const ptx_instruction *op = running.now = next_of(warp, waiter);
    const uint32_t members = word_in(warp, op->members, waiter);
    if ((members >> waiter & 1) == 0) {
        ptx_fault(warp, waiter, "it is not in its own mask %#x", members);
    }
    const uint32_t arrived = arrivals_at(warp, op, members);
    if (arrived == (members & warp->alive)) {
        running.kernel->handlers[op->handler](warp, op->operands, arrived);
        warp->waiting &= ~arrived;
        EACH(arrived) { warp->places[l]++; }
    }
}

static void release_waiters(ptx_warp *warp) {
    EACH(warp->waiting) {
        if ((warp->waiting >> l & 1) != 0 && next_of(warp, l)->kind != BLOCK_BARRIER) {
            complete_if_all_arrived(warp, l);
        }
    }
}

static uint32_t let_in(const ptx_warp *warp, const ptx_instruction *op, uint32_t active) {
    uint32_t passed = active;
    EACH(op->guard >= 0 ? active : 0) {
        passed ^= ((word_in(warp, op->guard, l) & 1) ^ (uint32_t)op->wanted) << l;
    }
    return passed;
}

/* Runs threads together until they part or wait, or reach the rank where others stand. */
static void run_together(ptx_warp *warp, uint32_t active, int32_t place, int32_t others_rank) {
    ptx_kernel *kernel = running.kernel;
    while (running.code[place].rank < others_rank) {
        const ptx_instruction *op = running.now = running.code + place;
        if (running.instructions_left-- == 0) {
            ptx_fault(warp, 0, "an endless loop");
        }
        kernel->counts.instructions[op->unit]++;
        const uint32_t passed = let_in(warp, op, active);
        if (passed == 0) {
            place++;
            continue;
        }
        if (kernel->reached[place] == 0) { /* processes share the page, so seldom write it */
            kernel->reached[place] = 1;
        }
        if (op->kind == PLAIN) {
            kernel->handlers[op->handler](warp, op->operands, passed);
            count_accesses();
            place++;
        } else if (op->kind == BRANCH && passed == active) {
            place = op->target;
        } else {
            move_to(warp, passed, op->kind == BRANCH ? op->target : place);
            move_to(warp, active & ~passed, place + 1);
            warp->alive &= op->kind == EXIT ? ~passed : UINT32_MAX;
            warp->waiting |= op->kind != EXIT && op->kind != BRANCH ? passed : 0;
            return;
        }
    }
    move_to(warp, active, place);
}

static uint32_t one_of(uint32_t threads) {
    for (uint64_t skipped = ptx_garbage() % __builtin_popcount(threads); skipped > 0; skipped--) {
        threads &= threads - 1;
    }
    return threads & -threads;
}

static void run_lowest(ptx_warp *warp, uint32_t ready) {
    int32_t place = warp->places[__builtin_ctz(ready)];
    EACH(ready) {
        place = next_of(warp, l)->rank < running.code[place].rank ? warp->places[l] : place;
    }
    uint32_t active = 0;
    int32_t others_rank = INT32_MAX;
    EACH(ready) {
        if (warp->places[l] == place) {
            active |= 1U << l;
        } else if (next_of(warp, l)->rank < others_rank) {
            others_rank = next_of(warp, l)->rank;
        }
    }
    run_together(warp, active, place, others_rank);
}

void advance_warp(ptx_warp *warp) {
    for (;;) {
        if (!ptx_this_machine.runs_threads_alone || (warp->alive & ~warp->waiting) == 0) {
            release_waiters(warp);
        }
        const uint32_t ready = warp->alive & ~warp->waiting;
        if (ready == 0) {
            return;
        }
        run_lowest(warp, ptx_this_machine.runs_threads_alone ? one_of(ready) : ready);
    }
}
