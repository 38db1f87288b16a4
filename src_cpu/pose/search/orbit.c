#include "orbit.h"

#include "pose/prepare/row_access.h"
#include "pose/refine.h"
#include "pose/select.h"

enum { MOST_POINTS = 15 };

/* In frame 2: the scene's middle, and how the two frames look at it. */
typedef struct narrow_view {
    vec3 centre, first, second;
} narrow_view;

static int find_narrow_view(const pose_problem *p, motion m, narrow_view *view) {
    vec3 origins = vec3_of(0, 0, 0);
    vec3 first = origins;
    vec3 second = origins;
    double depths[MOST_POINTS];
    size_t count = 0;
    for (size_t row = 0; row < p->rows.count && count < MOST_POINTS; row++) {
        if (p->misses[row] < 1) {
            const match rays = row_at(p, row);
            const crossing c = crossing_of(p->kind->id, m, rays);
            depths[count++] = (c.along_second - dot(c.first, c.second) * c.along_first) /
                              (dot(c.normal, c.normal) + DBL_MIN);
            origins = add(origins, rays.origin2);
            first = add(first, c.first);
            second = add(second, c.second);
        }
    }
    if (count < FEWEST_ROWS || length_of(second) < (double)count * cos(NARROW_VIEW_RAD)) {
        return 0;
    }
    view->first = normalized(first);
    view->second = normalized(second);
    view->centre = add_scaled(scaled(1 / (double)count, origins),
                              raygem_select(depths, count, count / 2), view->second);
    return 1;
}

/* The pose under which the frames look at the centre from `factor` times the angle. */
static raygem_pose orbited(motion m, const narrow_view *view, double factor) {
    const vec3 normal = cross(view->first, view->second);
    const double half_turn =
        (1 - factor) * atan2(length_of(normal), dot(view->first, view->second)) / 2;
    const mat3 turn =
        rotation_of(quat_of(cos(half_turn), scaled(sin(half_turn), normalized(normal))));
    return pose_of(
        motion_of(times(turn, m.rotation),
                  add(view->centre, apply(turn, subtract(m.translation, view->centre)))));
}

void raygem_orbit_scene(pose_problem *p, shortlist *found) {
    static const double factors[] = {0.4, 0.1, -0.3, -1};
    const motion m = splat_pose(&found->entries[0].pose);
    narrow_view view;
    if (!find_narrow_view(p, m, &view)) {
        return;
    }
    for (size_t k = 0; k < sizeof factors / sizeof *factors; k++) {
        raygem_pose pose = orbited(m, &view, factors[k]);
        raygem_draw_near(p, ORBIT_THRESHOLDS, &pose);
        raygem_optimise_and_list(p, pose, found);
    }
    measure_misses(p, &p->fast, &found->entries[0].pose, p->misses);
}
