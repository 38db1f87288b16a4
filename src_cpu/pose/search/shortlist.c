#include "shortlist.h"

#include "pose/refine.h"
#include "pose/scalar.h"

/* A central camera's length is arbitrary. */
int raygem_are_alike(const pose_problem *p, const raygem_pose *a, const raygem_pose *b) {
    if (!(turn_between(a, b) < ALIKE_THRESHOLDS * p->threshold_rad)) {
        return 0;
    }
    const vec3 t = vec3_at(a->translation);
    const vec3 other = vec3_at(b->translation);
    const double stretch = p->rows.central ? length_of(t) / maximum(length_of(other), DBL_MIN) : 1;
    return length_of(add_scaled(t, -stretch, other)) <= ALIKE_SHIFT * length_of(t);
}

void raygem_list_pose(const pose_problem *p, const raygem_pose *pose, double gain,
                      shortlist *list) {
    size_t place = 0;
    while (place < SHORTLIST_SIZE - 1 && !raygem_are_alike(p, pose, &list->entries[place].pose)) {
        place++;
    }
    if (!(gain > list->entries[place].gain)) {
        return;
    }
    for (; place > 0 && list->entries[place - 1].gain < gain; place--) {
        list->entries[place] = list->entries[place - 1];
    }
    list->entries[place] = (contender){*pose, gain, 0};
}

raygem_pose raygem_optimise_and_list(const pose_problem *p, raygem_pose pose, shortlist *list) {
    /* Among few rows a hypothesis may fit none but its own, and a wide reach costs little. */
    const pose_score score = p->rows.count <= FEW_ROWS ? raygem_optimise_from_afar(p, &pose)
                                                       : raygem_optimise_locally(p, &pose);
    raygem_list_pose(p, &pose, score.gain, list);
    return pose;
}
