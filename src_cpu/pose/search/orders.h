/* A round of one search, as an order for a device. */
#ifndef RAYGEM_SRC_POSE_SEARCH_ORDERS_H
#define RAYGEM_SRC_POSE_SEARCH_ORDERS_H

#include "backend/search_backend.h"
#include "search.h"

typedef struct round_plan {
    raygem_order order;
    search_request on_host; /* a few linear samples, or none */
} round_plan;

/* Whether the search's next samples are worth a launch, and float is fine enough for them. */
int raygem_suits_device(const search *s, const raygem_search_backend *device);

/* Requests the samples of the next round, which depend on this search alone. */
void raygem_plan_round(search *s, const raygem_search_backend *device, round_plan *plan);

size_t raygem_order_data_size(const search *s);
void raygem_write_order_data(const search *s, char *data);

void raygem_take_finds(search *s, const round_plan *plan, const raygem_find *finds, size_t count);

#endif
