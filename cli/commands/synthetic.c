#include "commands/synthetic.h"

#include <math.h>
#include <string.h>

#include "table/schema.h"

/* SplitMix64, by Steele, Lea and Flood. */
static uint64_t next_bits(uint64_t *state) {
    uint64_t bits = *state += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
}

/* A stream for each index keeps the result independent of batches and threads. */
static uint64_t stream_for(uint64_t seed, uint64_t index) {
    uint64_t state = next_bits(&seed) + index;
    return next_bits(&state);
}

static double next_signed_unit(uint64_t *state) {
    return (double)(int64_t)next_bits(state) * 0x1p-63;
}

/* Marsaglia's polar method. */
static void fill_normal(uint64_t *state, double *values, size_t count) {
    for (size_t i = 0; i < count;) {
        const double x = next_signed_unit(state);
        const double y = next_signed_unit(state);
        const double square = x * x + y * y;
        if (square > 0 && square < 1) {
            const double factor = sqrt(-2 * log(square) / square);
            values[i++] = x * factor;
            if (i < count) {
                values[i++] = y * factor;
            }
        }
    }
}

/* `stillness` is added to the real part of a normal quaternion: 0 is uniform, more turns less. */
static raygem_pose random_pose(uint64_t *state, double stillness) {
    double q[4];
    fill_normal(state, q, 4);
    const double w = q[0] + stillness;
    const double x = q[1];
    const double y = q[2];
    const double z = q[3];
    const double k = 2 / (w * w + x * x + y * y + z * z);
    raygem_pose pose = {
        .rotation = {1 - k * (y * y + z * z), k * (x * y - w * z), k * (x * z + w * y),
                     k * (x * y + w * z), 1 - k * (x * x + z * z), k * (y * z - w * x),
                     k * (x * z - w * y), k * (y * z + w * x), 1 - k * (x * x + y * y)}};
    fill_normal(state, pose.translation, 3);
    return pose;
}

void make_matrices(uint64_t seed, double noise, uint64_t first, size_t count, size_t real_size,
                   void *matrices, double *noise_norms) {
    for (size_t i = 0; i < count; i++) {
        uint64_t state = stream_for(seed, first + i);
        const raygem_pose pose = random_pose(&state, 0);
        double exact[MATRIX_SIZE];
        double errors[MATRIX_SIZE];
        raygem_matrix_from_pose_f64(pose.rotation, pose.translation, 1, exact);
        fill_normal(&state, errors, MATRIX_SIZE);
        double squares = 0;
        for (size_t j = 0; j < MATRIX_SIZE; j++) {
            const double entry = exact[j] + noise * errors[j];
            if (real_size == sizeof(float)) {
                ((float *)matrices)[i * MATRIX_SIZE + j] = (float)entry;
            } else {
                ((double *)matrices)[i * MATRIX_SIZE + j] = entry;
            }
            squares += errors[j] * errors[j];
        }
        if (noise_norms != NULL) {
            noise_norms[i] = noise * sqrt(squares);
        }
    }
}

static void random_point(uint64_t *state, double point[3]) {
    for (int i = 0; i < 3; i++) {
        point[i] = 4 * next_signed_unit(state) + (i == 2 ? 9 : 0);
    }
}

static void aim_random_camera(uint64_t *state, const double point[3], double ray[6]) {
    static const double centres[4][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0.5, 0.5, 0.7}};
    const double *centre = centres[next_bits(state) % 4];
    for (int i = 0; i < 3; i++) {
        ray[i] = centre[i];
        ray[3 + i] = point[i] - centre[i];
    }
}

static void move_point(const raygem_pose *pose, const double point[3], double moved[3]) {
    for (size_t i = 0; i < 3; i++) {
        const double *row = pose->rotation + 3 * i;
        moved[i] = row[0] * point[0] + row[1] * point[1] + row[2] * point[2] + pose->translation[i];
    }
}

raygem_pose make_pose_problem(uint64_t seed, raygem_pose_kind kind, size_t count, double *rows) {
    uint64_t state = stream_for(seed, 0);
    const raygem_pose pose = random_pose(&state, 10);
    const size_t width = kind == RAYGEM_POINT_POSE ? POINT_ROW_SIZE : POSE_ROW_SIZE;
    for (size_t i = 0; i < count; i++) {
        double *row = rows + i * width;
        double point[3];
        random_point(&state, point);
        if (kind == RAYGEM_RELATIVE_POSE) {
            aim_random_camera(&state, point, row);
        } else {
            memcpy(row, point, sizeof point);
        }
        if (kind == RAYGEM_ABSOLUTE_POSE) {
            random_point(&state, row + 3);
        }
        if (i % 4 == 3) {
            random_point(&state, point);
        }
        double moved[3];
        move_point(&pose, point, moved);
        aim_random_camera(&state, moved, row + width - 6);
    }
    return pose;
}
