#include "flipped_target.h"

#include "pose/prepare/row_access.h"

enum { MOST_POINTS = 24 };

/* Where a row's ray meets its line or point, in frame 2. */
static vec3 spot_of(const pose_problem *p, motion m, match row) {
    const crossing c = crossing_of(p->kind->id, m, row);
    const double cosine = dot(c.first, c.second);
    const double depth =
        (c.along_second - cosine * c.along_first) / maximum(1 - square(cosine), 1e-6);
    return add_scaled(row.origin2, depth, c.second);
}

static vec3 reflected(vec3 v, vec3 normal) { return add_scaled(v, -2 * dot(v, normal), normal); }

/* Two reflections make a rotation: one in the target's plane, and one along the line of sight. */
static vec3 flipped(vec3 v, vec3 normal, vec3 sight) {
    return reflected(reflected(v, normal), sight);
}

int raygem_find_flipped_target(const pose_problem *p, const raygem_pose *pose, raygem_pose *twin) {
    const motion m = splat_pose(pose);
    sym3 spread = sym3_of(0, 0, 0, 0, 0, 0);
    vec3 sum = vec3_of(0, 0, 0);
    vec3 sight = sum;
    size_t count = 0;
    size_t row = 0;
    for (; row < p->rows.count && count < MOST_POINTS; row++) {
        if (p->misses[row] < 1) {
            const match rays = row_at(p, row);
            const vec3 spot = spot_of(p, m, rays);
            spread = add_outer(spread, spot, spot);
            sum = add(sum, spot);
            sight = add(sight, rays.direction2);
            count++;
        }
    }
    const vec3 centre = scaled(1 / (double)count, sum);
    const sym3 flatness = adjugate(add_outer(spread, scaled(-1, sum), centre));
    const vec3 normal = normalized(longest_row(mat3_of_sym3(flatness)));
    sight = normalized(sight);
    const mat3 axes = transposed(m.rotation);
    const mat3 turned = mat3_of(flipped(axes.x, normal, sight), flipped(axes.y, normal, sight),
                                flipped(axes.z, normal, sight));
    *twin = pose_of(motion_of(
        transposed(turned), add(centre, flipped(subtract(m.translation, centre), normal, sight))));
    const double share = 0.5 * (double)count / (double)row;
    return is_finite(length_of(vec3_at(twin->translation))) &&
           2 * screen_pose(p, p->weights, twin, 8, share).inliers >
               count_within(&p->fast, p->misses, 1);
}
