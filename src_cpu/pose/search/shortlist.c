#include "shortlist.h"

#include "pose/scalar.h"

static double bar_of(const shortlist *list) {
    return maximum(RIVAL_SHARE * list->entries[0].gain, list->entries[SHORTLIST_SIZE - 1].gain);
}

/* Within four thresholds in rotation, and 30% in translation. */
static int are_alike(const pose_problem *p, const raygem_pose *a, const raygem_pose *b) {
    const mat3 turn = subtract_mat3(mat3_at(a->rotation), mat3_at(b->rotation));
    const vec3 shift = subtract(vec3_at(a->translation), vec3_at(b->translation));
    return inner(turn, turn) < 2 * square(4 * p->threshold_rad) &&
           length_of(shift) <= 0.3 * length_of(vec3_at(a->translation));
}

/* A newcomer competes with an entry that is like it, or else with the last one. */
static void enter(const pose_problem *p, const raygem_pose *pose, double gain, shortlist *list) {
    size_t place = 0;
    while (place < SHORTLIST_SIZE - 1 && !are_alike(p, pose, &list->entries[place].pose)) {
        place++;
    }
    if (gain <= list->entries[place].gain) {
        return;
    }
    for (; place > 0 && list->entries[place - 1].gain < gain; place--) {
        list->entries[place] = list->entries[place - 1];
    }
    list->entries[place] = (contender){*pose, gain, 0};
}

void raygem_screen_poses(const pose_problem *p, const raygem_pose *poses, size_t count,
                         shortlist *list) {
    const pose_view *view = &p->fast;
    const double threshold_rad = minimum(RAW_THRESHOLD_FACTOR * p->threshold_rad, M_PI_2);
    for (size_t i = 0; i < count; i++) {
        const double bar = bar_of(list);
        const double share = bar / (double)view->rows.count;
        const double gain = view->passes->screen(&view->rows, &poses[i], threshold_rad, share).gain;
        if (gain > bar) {
            enter(p, &poses[i], gain, list);
        }
    }
}

int raygem_is_rival(const pose_problem *p, const shortlist *list, size_t entry,
                    const raygem_pose *best) {
    const contender *c = &list->entries[entry];
    return !c->taken && c->gain > RIVAL_SHARE * list->entries[0].gain &&
           !are_alike(p, &c->pose, best);
}
