#include "samples.h"

#include "../pose/vector.h"
#include "../support/geometry.h"

static vector in_cube(random_source *source, double size) {
    double v[3];
    for (int j = 0; j < 3; j++) {
        v[j] = random_between(source, -size, size);
    }
    return vector_at(v);
}

static vector axis(size_t i) { return (vector){i % 3 == 0, i % 3 == 1, i % 3 == 2}; }

static void draw_turn(random_source *source, turn_family family, double *rotation) {
    double q[4] = {1, 0, 0, 0};
    if (family == ANY_TURN || family == HALF_TURN) {
        random_normals(source, 1, 4, q);
        q[0] *= family == ANY_TURN;
    } else if (family == QUARTER_TURNS) {
        q[0] = (double)random_index(source, 2);
        put_vector(q + 1, axis(random_index(source, 3)));
    }
    rotation_from_quaternion(q, rotation);
}

static vector flattened(vector v, vector normal) { return minus(v, times(dot(v, normal), normal)); }

/* A point of the world, and the direction of a line through it. */
static void draw_feature(random_source *source, world_layout layout, vector normal, size_t order,
                         size_t i, vector *point, vector *along) {
    *point = in_cube(source, 1);
    *along = unit(in_cube(source, 1));
    if (layout == ON_A_PLANE) {
        *point = flattened(*point, normal);
        *along = unit(flattened(*along, normal));
    } else if (layout == ON_A_LINE) {
        *point = times(point->x, normal);
    } else if (layout == TWO_PARALLEL) {
        *along = axis(order + (i == order / 3));
    } else if (layout == ALONG_AXES) {
        *along = axis(order + i);
    }
}

static void put_row(double *row, const raygem_pose *pose, vector point, vector along, double reach,
                    vector origin) {
    const vector target = rotated(pose->rotation, plus(point, times(reach, along)));
    put_vector(row, point);
    put_vector(row + 3, along);
    put_vector(row + 6, origin);
    put_vector(row + 9, unit(minus(plus(target, vector_at(pose->translation)), origin)));
}

sample draw_sample(random_source *source, const sample_plan *plan, int of_lines) {
    sample s = {.of_lines = of_lines};
    draw_turn(source, plan->turn, s.truth.rotation);
    put_vector(s.truth.translation, plus(in_cube(source, 0.3), times(plan->distance, axis(2))));
    const vector normal =
        rotated_back(s.truth.rotation, unit(plus(in_cube(source, 0.7), times(1.3, axis(2)))));
    const size_t order = random_index(source, 9);
    for (size_t i = 0; i < 3; i++) {
        vector point;
        vector along;
        draw_feature(source, plan->layout, normal, order, i, &point, &along);
        const vector origin = in_cube(source, plan->rig_size);
        if (of_lines) {
            const vector other = plus(origin, in_cube(source, plan->ray_gap));
            put_row(s.rows[2 * i], &s.truth, point, along, -0.5, origin);
            put_row(s.rows[2 * i + 1], &s.truth, point, along, 0.5, other);
        } else {
            put_row(s.rows[i], &s.truth, point, along, 0, origin);
        }
    }
    return s;
}
