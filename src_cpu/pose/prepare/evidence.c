#include "evidence.h"

#include "pose/allocate.h"
#include "row_access.h"

/* A slot of a hash table, which counts the rows of one cell. */
typedef struct cell_count {
    uint32_t fingerprint, rows;
} cell_count;

static uint64_t bits_of(double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

static uint64_t hash_of(vec3 v) {
    const uint64_t z = bits_of(v.z);
    const uint64_t y = bits_of(v.y);
    return bits_of(v.x) * UINT64_C(0x9e3779b97f4a7c15) +
           (y ^ y >> 32) * UINT64_C(0xbf58476d1ce4e5b9) +
           (z ^ z >> 32) * UINT64_C(0x94d049bb133111eb);
}

/* One point seen in several camera pairs is several pieces: it fixes the length. Small groups are
 * no cameras, though, and all count as one. */
static inline uint64_t camera_of(const pose_problem *p, evidence_key key, size_t row) {
    if (!key.by_group) {
        return hash_of(vec3_in(&p->rows, 6, row));
    }
    const size_t group = p->groups.group_of[row];
    return p->groups.size[group] >= p->groups.usable_size ? group + 1 : 0;
}

static double keypoint_size(const pose_problem *p) {
    return clamp(p->finest_threshold_rad, 1e-12, WIDEST_KEYPOINT_RAD);
}

static void share_out(pose_problem *p, evidence_key key, cell_count *table, size_t slot_count,
                      uint32_t *slots) {
    const double per_cell = 1 / keypoint_size(p);
    const double rounding = 0x1.8p52;
    int crowded = 0;
    memset(table, 0, slot_count * sizeof *table);
    for (size_t row = 0; row < p->rows.count; row++) {
        const vec3 cell = add_scaled(vec3_of(rounding, rounding, rounding), per_cell,
                                     vec3_in(&p->rows, (size_t)key.column, row));
        uint64_t hash = hash_of(cell) ^ camera_of(p, key, row);
        hash = (hash ^ hash >> 29) * UINT64_C(0xbf58476d1ce4e5b9);
        const uint32_t fingerprint = (uint32_t)hash;
        size_t slot = (hash >> 32) & (slot_count - 1);
        while ((table[slot].rows != 0) & (table[slot].fingerprint != fingerprint)) {
            slot = (slot + 1) & (slot_count - 1);
        }
        table[slot].fingerprint = fingerprint;
        crowded |= ++table[slot].rows > (uint32_t)key.most;
        slots[row] = (uint32_t)slot;
    }
    for (size_t row = 0; crowded && row < p->rows.count; row++) {
        const float share = (float)key.most / (float)table[slots[row]].rows;
        p->evidence[row] = share < p->evidence[row] ? share : p->evidence[row];
    }
}

raygem_error raygem_weigh_evidence(pose_problem *p) {
    const size_t count = p->rows.count;
    size_t slot_count = 64;
    while (slot_count < 3 * count) {
        slot_count *= 2;
    }
    cell_count *table = malloc(slot_count * sizeof *table + count * sizeof(uint32_t));
    if (table == NULL) {
        return out_of_memory(count);
    }
    for (size_t row = 0; row < count; row++) {
        p->evidence[row] = 1;
    }
    for (size_t k = 0; k < MOST_EVIDENCE_KEYS && p->kind->evidence_keys[k].most > 0; k++) {
        share_out(p, p->kind->evidence_keys[k], table, slot_count,
                  (uint32_t *)(table + slot_count));
    }
    free(table);
    return RAYGEM_OK;
}

int raygem_rows_coincide(const pose_problem *p, size_t a, size_t b) {
    for (size_t k = 0; k < MOST_EVIDENCE_KEYS; k++) {
        const evidence_key key = p->kind->evidence_keys[k];
        const vec3 apart = subtract(vec3_in(&p->rows, (size_t)key.column, a),
                                    vec3_in(&p->rows, (size_t)key.column, b));
        if (key.most == 1 && dot(apart, apart) < square(keypoint_size(p)) &&
            camera_of(p, key, a) == camera_of(p, key, b)) {
            return 1;
        }
    }
    return 0;
}
