#include "reframe.h"

#include "pose/prepare/row_access.h"

/* A point X of frame 1 becomes (X - centre) / unit, and one of frame 2 X / unit. */
static void reframe(pose_problem *p, vec3 centre, double unit) {
    const pose_frames by = {.centres = {{centre.x, centre.y, centre.z}}};
    raygem_move_origins(&p->rows, &by, 1 / unit);
    pose_frames *frames = &p->rows.frames;
    put_vec3(frames->centres[0], add_scaled(vec3_at(frames->centres[0]), frames->unit, centre));
    frames->unit *= unit;
    raygem_copy_columns_to_float(&p->rows, p->float_columns);
}

void raygem_centre_on_inliers(pose_problem *p, shortlist *found) {
    if (p->kind->has_two_rays) {
        return;
    }
    const motion leader = splat_pose(&found->entries[0].pose);
    vec3 centre = vec3_of(0, 0, 0);
    double distance = 0;
    double count = 0;
    for (size_t row = 0; row < p->rows.count && count < FEWEST_ROWS; row++) {
        const match rays = row_at(p, row);
        if (squared_miss(p->kind->id, leader, rays) < square(p->threshold_rad)) {
            centre = add(centre, rays.origin1);
            distance += sqrt(crossing_of(p->kind->id, leader, rays).baseline_squared);
            count++;
        }
    }
    if (!(length_of(centre) > 10 * distance && distance > 0)) {
        return;
    }
    centre = scaled(1 / count, centre);
    const double unit = distance / count;
    reframe(p, centre, unit);
    for (contender *c = found->entries; c < found->entries + SHORTLIST_SIZE; c++) {
        const motion m = splat_pose(&c->pose);
        put_vec3(c->pose.translation,
                 scaled(1 / unit, add(m.translation, apply(m.rotation, centre))));
    }
}
