/* Memory traffic, spread thinly over the arithmetic so that the two overlap. A core has few line
 * buffers: a pack's worth of misses in one burst would stall it. Include it after the kernel. */
#ifndef RAYGEM_SRC_CORRECTION_TRAFFIC_H
#define RAYGEM_SRC_CORRECTION_TRAFFIC_H

#ifndef XTRICKLE
#define XTRICKLE 6
#endif
#ifndef XHINT
#define XHINT 2
#endif
enum { LINE_BYTES = 64, TRICKLE_LINES = XTRICKLE, TRICKLE_BYTES = TRICKLE_LINES * LINE_BYTES };

typedef struct traffic {
    const char *fetch, *fetch_end; /* input that a later pack will want */
    const char *staged;            /* the previous pack's output, still in the cache */
    char *target, *target_end;     /* where that goes: whole lines */
} traffic;

/* Writes a line without reading it first, and without keeping it in the cache. */
RAYGEM_INLINE void stream_line(char *to, const char *from) {
#ifdef __x86_64__
    RAYGEM_UNROLL
    for (size_t i = 0; i < LINE_BYTES; i += sizeof(lane)) {
        RAYGEM_X86(stream)((void *)(to + i), RAYGEM_X86(loadu)((const void *)(from + i)));
    }
#else
    memcpy(to, from, LINE_BYTES);
#endif
}

/* Streamed lines become visible to other threads only after this. */
RAYGEM_INLINE void end_streaming(void) {
#ifdef __x86_64__
    _mm_sfence();
#endif
}

RAYGEM_INLINE void trickle(traffic *t) {
    const traffic now = *t;
    if (now.fetch_end - now.fetch >= TRICKLE_BYTES) {
        RAYGEM_UNROLL
        for (size_t i = 0; i < TRICKLE_BYTES; i += LINE_BYTES) {
            __builtin_prefetch(now.fetch + i, 0, XHINT);
        }
        t->fetch = now.fetch + TRICKLE_BYTES;
    }
    if (now.target_end - now.target >= TRICKLE_BYTES) {
        RAYGEM_UNROLL
        for (size_t i = 0; i < TRICKLE_BYTES; i += LINE_BYTES) {
            stream_line(now.target + i, now.staged + i);
        }
        t->target = now.target + TRICKLE_BYTES;
        t->staged = now.staged + TRICKLE_BYTES;
    }
}

/* Writes what is left of the staged output. */
RAYGEM_INLINE void drain(traffic *t) {
    while (t->target_end - t->target >= TRICKLE_BYTES) {
        trickle(t);
    }
    for (; t->target != t->target_end; t->target += LINE_BYTES, t->staged += LINE_BYTES) {
        stream_line(t->target, t->staged);
    }
}

#endif
