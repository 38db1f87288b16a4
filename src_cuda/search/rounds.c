/* A round is one copy up, one launch and one copy down, however many problems it serves.
 *
 * The device is selected for each call alone, as the caller's should_stop runs in between. */
#include "rounds.h"

#include <stdlib.h>

#include "devices.h"
#include "kernels.h"
#include "workspace.h"

enum { MOST_WARPS = RAYGEM_MOST_ROUND_SAMPLES / RAYGEM_WARP_SAMPLES + RAYGEM_MOST_DRAWS };

/* Offsets in both buffers, after the orders. What comes before the finds goes up, and only the
 * device has what comes after them. */
typedef struct layout {
    size_t crews, data, finds, warp_finds, end;
} layout;

typedef struct round_queue {
    raygem_pose_kind kind;
    int device;
    raygem_workspace *room; /* NULL until the first round */
    size_t order_count;
    layout at;
} round_queue;

raygem_error raygem_open_queue(raygem_pose_kind kind, int64_t device, void **queue) {
    raygem_device_visit visit;
    RAYGEM_TRY(raygem_enter_device(device, &visit));
    RAYGEM_TRY(raygem_leave_device(visit, RAYGEM_OK));
    round_queue *opened = malloc(sizeof *opened);
    if (opened == NULL) {
        return raygem_fail(RAYGEM_ERROR_MEMORY, "out of memory");
    }
    *opened = (round_queue){.kind = kind, .device = visit.device};
    *queue = opened;
    return RAYGEM_OK;
}

static raygem_error on_device(raygem_error (*step)(round_queue *q), round_queue *q) {
    raygem_device_visit visit;
    RAYGEM_TRY(raygem_enter_device(q->device, &visit));
    return raygem_leave_device(visit, step(q));
}

static raygem_error reserve(round_queue *q) {
    if (q->room == NULL) {
        RAYGEM_TRY(raygem_take_workspace(q->device, &q->room));
    }
    return raygem_reserve_workspace(q->room, q->at.end, q->at.warp_finds);
}

raygem_error raygem_reserve_round(void *queue, size_t order_count, size_t data_size,
                                  raygem_round *round) {
    round_queue *q = queue;
    size_t used = 0;
    raygem_lay_out(&used, order_count * sizeof(raygem_order));
    q->at.crews = raygem_lay_out(&used, order_count * sizeof(raygem_crew));
    q->at.data = raygem_lay_out(&used, data_size);
    q->at.finds = raygem_lay_out(&used, order_count * RAYGEM_FIND_COUNT * sizeof(raygem_find));
    /* For the largest round, so that later ones need not allocate. */
    q->at.warp_finds = raygem_lay_out(&used, order_count * MOST_WARPS * sizeof(raygem_find));
    q->at.end = used;
    q->order_count = order_count;
    RAYGEM_TRY(on_device(reserve, q));
    char *bytes = q->room->pinned.bytes;
    *round = (raygem_round){(raygem_order *)bytes, bytes + q->at.data,
                            (raygem_find *)(bytes + q->at.finds)};
    return RAYGEM_OK;
}

/* Returns how many warps that makes. */
static uint32_t form_crews(const raygem_order *orders, size_t count, raygem_crew *crews) {
    uint32_t warps = 0;
    for (size_t i = 0; i < count; i++) {
        crews[i] = (raygem_crew){.first_warp = warps};
        for (uint32_t k = 0; k < orders[i].draw_count; k++) {
            warps += (orders[i].draws[k].count + RAYGEM_WARP_SAMPLES - 1) / RAYGEM_WARP_SAMPLES;
        }
        crews[i].warp_count = warps - crews[i].first_warp;
    }
    return warps;
}

static raygem_error start(round_queue *q) {
    char *host = q->room->pinned.bytes;
    char *device = q->room->on_device.bytes;
    const raygem_search_job job = {.kind = q->kind,
                                   .order_count = (uint32_t)q->order_count,
                                   .warp_count = form_crews((raygem_order *)host, q->order_count,
                                                            (raygem_crew *)(host + q->at.crews)),
                                   .orders = (raygem_order *)device,
                                   .crews = (raygem_crew *)(device + q->at.crews),
                                   .data = device + q->at.data,
                                   .warp_finds = (raygem_find *)(device + q->at.warp_finds),
                                   .finds = (raygem_find *)(device + q->at.finds)};
    cudaStream_t stream = q->room->stream;
    RAYGEM_TRY(raygem_copy_to_device(device, host, q->at.finds, stream));
    RAYGEM_TRY(raygem_check(raygem_launch_search(&job, stream), "to launch the search"));
    return raygem_copy_to_host(host + q->at.finds, job.finds, q->at.warp_finds - q->at.finds,
                               stream);
}

static raygem_error finish(round_queue *q) {
    return raygem_check(cudaStreamSynchronize(q->room->stream), "during the search");
}

raygem_error raygem_start_round(void *queue) { return on_device(start, queue); }
raygem_error raygem_wait_for_round(void *queue) { return on_device(finish, queue); }

raygem_error raygem_close_queue(void *queue, raygem_error outcome) {
    raygem_workspace *room = ((round_queue *)queue)->room;
    free(queue);
    if (room == NULL) {
        return outcome;
    }
    raygem_device_visit visit;
    const raygem_error error = raygem_enter_device(room->device, &visit);
    if (error != RAYGEM_OK) {
        return raygem_put_back_workspace(room, error);
    }
    return raygem_leave_device(visit, raygem_put_back_workspace(room, outcome));
}
