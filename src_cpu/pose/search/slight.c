#include "slight.h"

#include "pose/prepare/row_access.h"
#include "pose/refine.h"

/* How far the centre of frame 1 travels, in the caller's frames and in the working unit. */
static vec3 travel_of(const pose_problem *p, const raygem_pose *pose) {
    const pose_frames *frames = &p->rows.frames;
    const vec3 offset = subtract(vec3_at(frames->centres[1]), vec3_at(frames->centres[0]));
    return add_scaled(vec3_at(pose->translation), 1 / frames->unit, offset);
}

int raygem_may_be_slighter(const pose_problem *p, const raygem_pose *pose) {
    enum { PROBED_INLIERS = 32 };
    const vec3 travel = travel_of(p, pose);
    if (!p->kind->has_two_rays || length_of(travel) < SLIGHT_TRAVEL) {
        return 0;
    }
    size_t inliers = 0;
    size_t distant = 0;
    size_t between_cameras = 0;
    for (size_t row = 0; row < p->rows.count && inliers < PROBED_INLIERS; row++) {
        if (p->misses[row] < 1) {
            const crossing c = crossing_of(p->kind->id, splat_pose(pose), row_at(p, row));
            inliers++;
            distant += miss_behind(p->kind->id, c) < square(2 * p->threshold_rad);
            between_cameras += length_of(subtract(c.baseline, travel)) > 0.5;
        }
    }
    return 5 * distant > inliers && 8 * between_cameras > inliers;
}

int raygem_is_slighter(const pose_problem *p, const raygem_pose *other, const raygem_pose *pose) {
    return length_of(travel_of(p, other)) < SLIGHT_TRAVEL &&
           turn_between(other, pose) < ALIKE_THRESHOLDS * p->threshold_rad;
}

void raygem_add_slight_motion(pose_problem *p, shortlist *found) {
    const raygem_pose leader = found->entries[0].pose;
    if (!raygem_may_be_slighter(p, &leader)) {
        return;
    }
    const vec3 travel = travel_of(p, &leader);
    const vec3 at_rest = subtract(vec3_at(leader.translation), travel);
    for (int sign = -1; sign <= 1; sign += 2) {
        const double step = sign * SLIGHT_TRAVEL / 4 / length_of(travel);
        raygem_pose slight = with_translation(&leader, add_scaled(at_rest, step, travel));
        raygem_draw_near(p, 2, &slight);
        raygem_optimise_and_list(p, slight, found);
    }
    measure_misses(p, &p->fast, &found->entries[0].pose, p->misses);
}
