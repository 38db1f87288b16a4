/* Through a long lens, a camera may orbit the scene while the images hardly change. The cost has
 * several minima along that orbit, and the raw scores of hypotheses do not tell them apart. */
#ifndef RAYGEM_SRC_POSE_SEARCH_ORBIT_H
#define RAYGEM_SRC_POSE_SEARCH_ORBIT_H

#include "shortlist.h"

/* If the leader's inliers lie in a narrow view, lists the minima that other places on its orbit
 * lead to. p->misses must be the leader's, and are so afterwards. */
void raygem_orbit_scene(pose_problem *p, shortlist *found);

#endif
