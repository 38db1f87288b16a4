#include "still.h"

#include "pose/refine.h"
#include "pose/scalar.h"

raygem_pose raygem_still_pose(const pose_problem *p) {
    const raygem_pose identity_pose = {{1, 0, 0, 0, 1, 0, 0, 0, 1}, {0}};
    return raygem_to_working_frames(&p->rows.frames, &identity_pose);
}

int raygem_find_still_rows(pose_problem *p, double inliers) {
    const raygem_pose still = raygem_still_pose(p);
    const double notable = NOTABLE_MOTION * inliers;
    /* A centre that differs between the frames moves under the identity, by an unknown length. */
    const int centre_moves = p->rows.central && length_of(vec3_at(still.translation)) > 0;
    if (!p->kind->has_two_rays || centre_moves ||
        screen_pose(p, p->evidence, &still, 1, notable / (double)p->rows.count).inliers <
            FEWEST_ROWS / 2) {
        return 0;
    }
    measure_misses(p, &p->exact, &still, p->still_misses);
    p->still_evidence = weight_within(p, p->evidence, p->still_misses, 1);
    double shared = 0;
    for (size_t i = 0; i < p->rows.count; i++) {
        shared += (float)((p->misses[i] < 1) & (p->still_misses[i] < 1)) * p->evidence[i];
    }
    return 2 * shared > inliers;
}

double raygem_least_notable_motion(double still, double moving) {
    return clamp(EVIDENT_MOTION * moving, NOTABLE_MOTION * still, PREFERRED_MOTION * still);
}

/* A stray pose must not displace a leader that creeps, and so has few moving rows. */
static size_t moving_favourite(const pose_problem *p, const shortlist *found, const float *moving) {
    if (found->entries[1].gain == 0) {
        return 0;
    }
    const double notable =
        raygem_least_notable_motion(p->still_evidence, weight_within(p, moving, moving, INFINITY));
    size_t favourite = 0;
    double bar = maximum(screen_pose(p, moving, &found->entries[0].pose, 1, 0).gain / RIVAL_SHARE,
                         maximum(LISTED_SHARE * notable, FEWEST_ROWS));
    for (size_t k = 1; k < SHORTLIST_SIZE && found->entries[k].gain > 0; k++) {
        const double gain = screen_pose(p, moving, &found->entries[k].pose, 1, 0).gain;
        favourite = gain > bar ? k : favourite;
        bar = maximum(bar, gain);
    }
    return favourite;
}

/* Rows between cameras fit the identity when they only move along their epipolar line, so such
 * rows count only if they are parallel too. */
static int leaves_still_rows(const pose_problem *p, const raygem_pose *pose) {
    const raygem_pose still = raygem_still_pose(p);
    p->fast.routines->pairs->parallaxes(&p->fast.rows, &still, p->threshold_rad, p->other_misses);
    measure_misses(p, &p->fast, pose, p->misses);
    double left = 0;
    double all = 0;
    for (size_t i = 0; i < p->rows.count; i++) {
        const float unmoved = (float)(p->other_misses[i] < 1) * p->evidence[i];
        left += (float)((p->misses[i] > 1) & (p->misses[i] > 4 * p->other_misses[i])) * unmoved;
        all += unmoved;
    }
    return left >= FEWEST_ROWS / 2.0 && left >= 0.1 * all;
}

void raygem_set_overlay_aside(pose_problem *p, shortlist *found) {
    if (p->still_evidence == 0 || p->has_overlay) {
        return;
    }
    float *moving = p->search_weights;
    for (size_t i = 0; i < p->rows.count; i++) {
        const float evidence = p->evidence[i];
        moving[i] = p->still_misses[i] < 1.5F ? 0 : evidence;
    }
    const size_t favourite = moving_favourite(p, found, moving);
    const shortlist before = *found;
    /* A pose that was fitted to an overlay too may have bent far enough to take it in. */
    pose_problem without_still = *p;
    without_still.weights = moving;
    raygem_pose unbent = before.entries[favourite].pose;
    measure_misses(p, &p->fast, &unbent, p->misses);
    if (weight_within(p, moving, p->misses, 1) > p->still_evidence) {
        raygem_optimise_locally(&without_still, &unbent);
    }
    p->has_overlay = leaves_still_rows(p, &unbent) || favourite > 0;
    if (!p->has_overlay) {
        return;
    }
    memcpy(p->weights, moving, p->rows.count * sizeof *moving);
    *found = (shortlist){0};
    for (size_t k = 0; k < SHORTLIST_SIZE && before.entries[k].gain > 0; k++) {
        raygem_optimise_and_list(p, k == favourite ? unbent : before.entries[k].pose, found);
    }
}
