/* A rig that hardly moves looks much like one that moves far along its own axis: the rows between
 * its cameras cannot feel that, and the others are then taken for distant. Where both fit, the far
 * one would be a coincidence. */
#ifndef RAYGEM_SRC_POSE_SEARCH_SLIGHT_H
#define RAYGEM_SRC_POSE_SEARCH_SLIGHT_H

#include "shortlist.h"

/* Whether a pose is such a far one. p->misses must be its own. */
int raygem_may_be_slighter(const pose_problem *p, const raygem_pose *pose);

/* Whether `other` turns like `pose`, but moves much less. */
int raygem_is_slighter(const pose_problem *p, const raygem_pose *other, const raygem_pose *pose);

/* Lists the slight motion, if the leader may have one. */
void raygem_add_slight_motion(pose_problem *p, shortlist *found);

#endif
