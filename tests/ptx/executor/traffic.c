/* Counts the sectors of global memory and the wavefronts of shared memory that a warp asks for. */
#include "run.h"

enum { SECTOR_BYTES = 32, BANK_BYTES = 4, BANK_COUNT = 32, MOST_PHASES = 4 };

/* Shared memory serves 8-byte accesses in two phases of half a warp, and 16-byte ones in four. */
typedef struct access {
    int space, writes;
    unsigned phase;
    uint64_t piece; /* the sector, or the word */
} access;

static access accesses[WARP_SIZE];
static unsigned access_count;

void note_access(unsigned l, int space, uint64_t address, unsigned size, int writes) {
    const access noted =
        space == SPACE_GLOBAL
            ? (access){space, writes, 0, address / SECTOR_BYTES}
            : (access){space, writes, l * (size / BANK_BYTES) / WARP_SIZE, address / BANK_BYTES};
    for (unsigned i = access_count; i-- > 0;) {
        if (accesses[i].piece == noted.piece && accesses[i].phase == noted.phase &&
            accesses[i].space == space) {
            return;
        }
    }
    accesses[access_count++] = noted;
}

void count_accesses(void) {
    if (access_count == 0) {
        return;
    }
    ptx_counts *counts = &running.kernel->counts;
    uint8_t depths[MOST_PHASES][BANK_COUNT] = {{0}};
    uint8_t deepest[MOST_PHASES] = {0};
    for (const access *a = accesses; a < accesses + access_count; a++) {
        if (a->space == SPACE_GLOBAL) {
            ++*(a->writes ? &counts->sectors_written : &counts->sectors_read);
        } else if (++depths[a->phase][a->piece % BANK_COUNT] > deepest[a->phase]) {
            counts->wavefronts++;
            counts->bank_conflicts += ++deepest[a->phase] > 1;
        }
    }
    access_count = 0;
}
