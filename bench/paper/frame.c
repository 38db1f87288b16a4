#include "frame.h"

#include "measure.h"
#include "pose.h"

bool read_frame(FILE *input, frame *next) {
    double head[15];
    const size_t head_bytes = fread(head, 1, sizeof head, input);
    if (head_bytes == 0) {
        return false;
    }
    require(head_bytes == sizeof head && (head[0] == 0 || head[0] == 1) && head[1] >= 1 &&
                head[1] <= 1e7,
            "the input is not a stream of frames from bench/run");
    next->kind = head[0] == 0 ? RAYGEM_RELATIVE_POSE : RAYGEM_ABSOLUTE_POSE;
    next->row_count = (size_t)head[1];
    next->threshold_rad = head[2];
    memcpy(&next->start, head + 3, sizeof next->start);
    next->rows = allocate(next->row_count, 12 * sizeof(double));
    require(fread(next->rows, 12 * sizeof(double), next->row_count, input) == next->row_count,
            "the input ends within a frame");
    return true;
}

static void write_line(vec3 point, vec3 direction, double line[6]) {
    const vec3 unit = normalized(direction);
    put_vec3(line, unit);
    put_vec3(line + 3, cross(point, unit));
}

static void incidence_coefficients(raygem_pose_kind kind, const double row[12], double out[36]) {
    const vec3 point = vec3_at(row);
    const vec3 next = vec3_at(row + 3);
    double first[6];
    double second[6];
    write_line(point, kind == RAYGEM_RELATIVE_POSE ? next : subtract(next, point), first);
    write_line(vec3_at(row + 6), vec3_at(row + 9), second);
    for (int i = 0; i < 36; i++) {
        out[i] = second[i / 6] * first[i % 6];
    }
}

void incidence_weights(const frame *f, double weights[36 * 36]) {
    memset(weights, 0, sizeof *weights * 36 * 36);
    for (size_t row = 0; row < f->row_count; row++) {
        double k[36];
        incidence_coefficients(f->kind, f->rows + 12 * row, k);
        for (int i = 0; i < 36; i++) {
            for (int j = 0; j <= i; j++) {
                weights[36 * i + j] += k[i] * k[j];
            }
        }
    }
    for (int i = 0; i < 36; i++) {
        for (int j = 0; j < i; j++) {
            weights[36 * j + i] = weights[36 * i + j];
        }
    }
}
