#include "scenes.h"

#include "support/geometry.h"
#include "support/random.h"
#include "vector.h"

typedef struct ray {
    vector origin, direction;
} ray;

static vector random_direction(random_source *random) {
    double v[3];
    random_normals(random, 1, 3, v);
    return unit(vector_at(v));
}

static vector random_point(const scene_plan *plan, random_source *random) {
    if (plan->cameras == SPHERICAL_MIRROR) {
        const double azimuth = random_between(random, -M_PI, M_PI);
        const vector around = {cos(azimuth), sin(azimuth), random_between(random, -0.3, 1)};
        return times(random_between(random, 2, 5), around);
    }
    const vector across = {random_between(random, -0.6, 0.6), random_between(random, -0.6, 0.6), 1};
    return times(plan->coplanar ? 7 / (1 - 0.4 * across.x) : random_between(random, 4, 12), across);
}

static size_t pick_camera(camera_model model, size_t row, random_source *random) {
    static const size_t counts[] = {[FOUR_CAMERAS] = 4,
                                    [STEREO] = 2,
                                    [ONE_CAMERA] = 1,
                                    [FORTY_CAMERAS] = 40,
                                    [SPHERICAL_MIRROR] = 1};
    if (model == MAINLY_ONE_OF_FOUR) {
        return row < 10 ? 1 + row % 3 : 0;
    }
    return random_index(random, counts[model]);
}

/* A pinhole 0.6 from the centre of a mirror ball of radius 0.3. The ray starts on the ball, where
 * the normal halves the angle between the pinhole and the point. */
static ray reflected_ray(vector point) {
    const vector pinhole = {0, 0, 0.6};
    vector normal = {0, 0, 1};
    for (int i = 0; i < 100; i++) {
        const vector spot = times(0.3, normal);
        const vector halfway = plus(unit(minus(pinhole, spot)), unit(minus(point, spot)));
        normal = unit(plus(times(4, normal), unit(halfway)));
    }
    const vector spot = times(0.3, normal);
    return (ray){spot, unit(minus(point, spot))};
}

static ray ray_to(camera_model model, size_t camera, vector point) {
    if (model == SPHERICAL_MIRROR) {
        return reflected_ray(point);
    }
    const double k = (double)camera;
    const vector centre = times(0.6, (vector){sin(2 * k), sin(5 * k), cos(3 * k) - 1});
    return (ray){centre, unit(minus(point, centre))};
}

static void put_ray(double *to, ray r) {
    put_vector(to, r.origin);
    put_vector(to + 3, r.direction);
}

static void make_ray_pairs(const scene_plan *plan, random_source *random, scene *s) {
    for (size_t row = 0; row < s->count; row++) {
        const size_t first = pick_camera(plan->cameras, row, random);
        const size_t second = plan->same_camera ? first : pick_camera(plan->cameras, row, random);
        const vector point = random_point(plan, random);
        s->is_wrong[row] = random_between(random, 0, 1) < plan->wrong_share;
        const vector seen = s->is_wrong[row] ? random_point(plan, random) : point;
        const vector moved =
            plus(rotated(s->truth.rotation, seen), vector_at(s->truth.translation));
        put_ray(s->rows[row], ray_to(plan->cameras, first, point));
        put_ray(s->rows[row] + 6, ray_to(plan->cameras, second, moved));
    }
}

static ray random_line(const scene_plan *plan, line_layout layout, random_source *random) {
    const vector point = random_point(plan, random);
    switch (layout) {
    case PARALLEL:
        return (ray){point, unit((vector){1, 2, 0.5})};
    case CONCURRENT:
        return (ray){point, unit(minus(point, (vector){1, -1, 9}))};
    default:
        return (ray){point, plan->coplanar ? unit(minus(random_point(plan, random), point))
                                           : random_direction(random)};
    }
}

static vector in_world(const scene *s, vector point) {
    return rotated_back(s->truth.rotation, minus(point, vector_at(s->truth.translation)));
}

static void make_lines(const scene_plan *plan, random_source *random, scene *s) {
    const size_t per_line = plan->rays_per_line ? plan->rays_per_line : 2;
    for (size_t first = 0; first < s->count; first += per_line) {
        const size_t camera = pick_camera(plan->cameras, first, random);
        const int is_wrong = random_between(random, 0, 1) < plan->wrong_share;
        const ray seen = random_line(plan, plan->layout, random);
        const ray named = is_wrong ? random_line(plan, SCATTERED, random) : seen;
        for (size_t row = first; row < first + per_line && row < s->count; row++) {
            const double along = random_between(random, 0.3, 1.5) * (row % 2 ? 1 : -1);
            const vector point = plus(seen.origin, times(along, seen.direction));
            put_vector(s->rows[row], in_world(s, named.origin));
            put_vector(s->rows[row] + 3, in_world(s, plus(named.origin, named.direction)));
            put_ray(s->rows[row] + 6, ray_to(plan->cameras, camera, point));
            s->is_wrong[row] = (uint8_t)is_wrong;
        }
    }
}

void make_scene(const scene_plan *plan, uint64_t seed, scene *made) {
    random_source random = {seed};
    const double half_turn = plan->turn_deg * M_PI / 360;
    double quaternion[4] = {cos(half_turn)};
    put_vector(quaternion + 1, times(sin(half_turn), random_direction(&random)));
    rotation_from_quaternion(quaternion, made->truth.rotation);
    put_vector(made->truth.translation, times(plan->travel, random_direction(&random)));
    made->kind = plan->kind;
    made->count = plan->rows;
    (plan->kind == RAYGEM_RELATIVE_POSE ? make_ray_pairs : make_lines)(plan, &random, made);
    add_noise(made, plan->noise_px, random_bits(&random));
}

void add_noise(scene *s, double noise_px, uint64_t seed) {
    random_source random = {seed};
    for (size_t row = 0; row < s->count; row++) {
        for (size_t j = s->kind == RAYGEM_RELATIVE_POSE ? 3 : 9; j < 12; j += 6) {
            double noise[3];
            random_normals(&random, noise_px * PIXEL, 3, noise);
            put_vector(s->rows[row] + j, unit(plus(vector_at(s->rows[row] + j), vector_at(noise))));
        }
    }
}

void change_frames(scene *s, double factor, double offset) {
    const vector shift = {offset, -offset, offset};
    for (size_t row = 0; row < s->count; row++) {
        for (size_t j = 0; j < 9; j += s->kind == RAYGEM_RELATIVE_POSE ? 6 : 3) {
            put_vector(s->rows[row] + j, plus(times(factor, vector_at(s->rows[row] + j)), shift));
        }
    }
    const vector by_shift = minus(shift, rotated(s->truth.rotation, shift));
    put_vector(s->truth.translation,
               plus(times(factor, vector_at(s->truth.translation)), by_shift));
}
