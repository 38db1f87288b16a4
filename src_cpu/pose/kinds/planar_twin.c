/* In frame 2's orientation, a point on the plane n.X = 1 takes the first direction d to H d, with
 * H = I + b n' and b the baseline. H'H = I + n m' + m n', where m = b + |b|² n / 2, is symmetric in
 * n and m: so H is also a turn plus a baseline over the plane with normal m. */
#include "planar_twin.h"

#include "pose/prepare/row_access.h"

enum { MOST_POINTS = 24, REWEIGHTINGS = 3 };

/* The plane n misses a point by |normal + (n.first) parallax|, an angle. */
typedef struct point {
    vec3 first, normal, parallax;
} point;

static double squared_plane_miss(point at, vec3 plane) {
    const vec3 miss = add_scaled(at.normal, dot(plane, at.first), at.parallax);
    return dot(miss, miss);
}

/* Reweighted, because a wrong match that fits the pose by chance lies at any depth. */
static vec3 fit_plane(const point *points, size_t count, double limit) {
    vec3 plane = vec3_of(0, 0, 0);
    for (int round = 0; round < REWEIGHTINGS; round++) {
        sym3 spread = sym3_of(0, 0, 0, 0, 0, 0);
        vec3 pull = vec3_of(0, 0, 0);
        for (const point *at = points; at < points + count; at++) {
            const double weight = round == 0 ? 1 : 1 / (limit + squared_plane_miss(*at, plane));
            const double sharpness = weight * dot(at->parallax, at->parallax);
            spread = add_outer(spread, scaled(sharpness, at->first), at->first);
            pull = add_scaled(pull, -weight * dot(at->normal, at->parallax), at->first);
        }
        plane = solve_sym3(spread, pull);
    }
    return plane;
}

/* Within the twin's plane H is a pure turn. Across it, what is left is the twin's baseline. */
static motion twin_of(motion m, match row, vec3 plane) {
    const crossing c = crossing_of(RAYGEM_RELATIVE_POSE, m, row);
    const vec3 either = normalized(add_scaled(c.baseline, halve(c.baseline_squared), plane));
    const vec3 normal = scaled(dot(either, c.first) < 0 ? -1 : 1, either);
    const vec3 u = normalized(cross(normal, c.first));
    const vec3 v = cross(normal, u);
    const vec3 new_u = add_scaled(u, dot(plane, u), c.baseline);
    const vec3 new_v = add_scaled(v, dot(plane, v), c.baseline);
    const vec3 new_normal = cross(new_u, new_v);
    const mat3 turn = times(transposed(mat3_of(new_u, new_v, new_normal)), mat3_of(u, v, normal));
    const vec3 heading = subtract(add_scaled(normal, dot(plane, normal), c.baseline), new_normal);
    const vec3 baseline = scaled(sqrt(c.baseline_squared), normalized(heading));
    return motion_of(times(turn, m.rotation),
                     subtract(add(baseline, row.origin2), apply(turn, c.lever)));
}

int raygem_find_planar_twin(const pose_problem *p, const raygem_pose *pose, raygem_pose *twin) {
    const size_t group = p->groups.group_of[raygem_main_row(p)];
    const uint32_t *members = p->groups.members + p->groups.first[group];
    const double limit = square(p->threshold_rad);
    const motion m = splat_pose(pose);
    point points[MOST_POINTS];
    match row;
    size_t count = 0;
    for (size_t i = 0; i < p->groups.size[group] && count < MOST_POINTS; i++) {
        if (p->misses[members[i]] < 1) {
            row = row_at(p, members[i]);
            const crossing c = crossing_of(RAYGEM_RELATIVE_POSE, m, row);
            points[count++] = (point){c.first, c.normal, cross(c.baseline, c.second)};
        }
    }
    if (count < FEWEST_ROWS) {
        return 0;
    }
    const vec3 plane = fit_plane(points, count, limit);
    size_t on_plane = 0;
    for (size_t i = 0; i < count; i++) {
        on_plane += squared_plane_miss(points[i], plane) < 4 * limit;
    }
    /* The plane at infinity has no twin. */
    const double parallax =
        length_of(plane) * length_of(crossing_of(RAYGEM_RELATIVE_POSE, m, row).baseline);
    const motion other = twin_of(m, row, plane);
    *twin = pose_of(other);
    return 4 * on_plane >= 3 * count && parallax > ALIKE_THRESHOLDS * p->threshold_rad &&
           is_finite(length_of(other.translation));
}
