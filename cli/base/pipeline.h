/* Streams batches through several threads. Each thread takes a batch through all three stages, so
 * the batch stays in its cache, and one thread's input and output overlap the others' work. */
#ifndef CLI_PIPELINE_H
#define CLI_PIPELINE_H

#include "base/buffer.h"

typedef struct batch {
    uint64_t first; /* the index of its first record */
    size_t count;
    double share; /* of the input, read by its end; negative if unknown */
    /* The stages' own memory, kept from batch to batch. */
    buffer values, results, text, report;
} batch;

typedef struct pipeline {
    /* One batch at a time. A count of 0 ends the stream. */
    bool (*read)(void *job, batch *next);
    /* Many batches at once. */
    bool (*work)(void *job, batch *current);
    /* One batch at a time, in the order that they were read. */
    bool (*write)(void *job, batch *finished);
    void *job;
} pipeline;

/* 0 threads takes the library's default. */
int team_size(int threads, size_t most);

/* The earliest batch to fail gives the failure. */
bool run_pipeline(const pipeline *stages, int threads);

#endif
