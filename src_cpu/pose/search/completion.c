#include "completion.h"

#include "hunt.h"
#include "pool.h"
#include "pose/refine.h"
#include "pose/scalar.h"

static void weigh_rows_beyond(pose_problem *p, const float *misses, float limit) {
    for (size_t i = 0; i < p->rows.count; i++) {
        p->search_weights[i] = misses[i] < limit ? 0 : p->weights[i];
    }
}

void raygem_complete_from_parallax(search *s, const raygem_pose *pose) {
    static const sampling three_pairs = {SOLVE_THREE_PAIRS, {0, 0, 3}, 0.5};
    pose_problem *p = s->problem;
    if (!raygem_find_pure_turn(p, pose, &s->partial)) {
        return;
    }
    p->fast.routines->pairs->parallaxes(&p->fast.rows, &s->partial, p->threshold_rad,
                                        p->other_misses);
    weigh_rows_beyond(p, p->other_misses, 4);
    const double distant = weight_within(p, p->weights, p->other_misses, 1);
    const double fewest = maximum(NOTABLE_MOTION / 2 * distant, FEWEST_ROWS);
    raygem_begin_hunt(s, FOR_REST_OF_POSE,
                      (hunt_goal){fewest, p->call->options.confidence, COMPLETION_SAMPLES});
    const row_pool pool = raygem_add_pool(s, p->search_weights, 0);
    if (pool.count >= fewest) {
        raygem_add_source(s, &three_pairs, pool, 1);
        raygem_note_pose(s, pose);
    }
}

void raygem_complete_from_strays(search *s, const raygem_pose *pose) {
    pose_problem *p = s->problem;
    measure_misses(p, &p->fast, pose, p->misses);
    weigh_rows_beyond(p, p->misses, 1);
    for (size_t i = 0; i < p->rows.count; i++) {
        p->trust[i] = p->weights[i] - p->search_weights[i];
    }
    /* Each stray is tried a few times. No pose that is found makes the others less worth trying. */
    const size_t strays = p->rows.count - count_within(&p->fast, p->misses, 1);
    const size_t samples = 4 * strays < COMPLETION_SAMPLES ? 4 * strays : COMPLETION_SAMPLES;
    raygem_begin_hunt(s, FOR_REST_OF_POSE, (hunt_goal){0, 1, samples});
    const row_pool inliers = raygem_add_pool(s, p->trust, 0);
    s->strays = raygem_add_pool(s, p->search_weights, 0);
    const sampling *way = p->kind->samplings;
    way +=
        way->recipe.groups > 0 && (s->strays.group_count == 0 || !can_draw(inliers, way->recipe));
    if (s->strays.count > 0) {
        raygem_add_source(s, way, inliers, 1);
    }
}
