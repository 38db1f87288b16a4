/* The functions of raygem_search_backend. */
#ifndef RAYGEM_CUDA_SEARCH_ROUNDS_H
#define RAYGEM_CUDA_SEARCH_ROUNDS_H

#include "search_backend.h"

raygem_error raygem_open_queue(raygem_pose_kind kind, int64_t device, void **queue);
raygem_error raygem_reserve_round(void *queue, size_t order_count, size_t data_size,
                                  raygem_round *round);
raygem_error raygem_start_round(void *queue);
raygem_error raygem_wait_for_round(void *queue);
raygem_error raygem_close_queue(void *queue, raygem_error outcome);

#endif
