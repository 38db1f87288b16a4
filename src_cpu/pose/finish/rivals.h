/* Whether a clearly different pose fits about as well as the chosen one. */
#ifndef RAYGEM_SRC_POSE_FINISH_RIVALS_H
#define RAYGEM_SRC_POSE_FINISH_RIVALS_H

#include "diagnose.h"
#include "spread.h"

/* If one of `found` does, it is refined, and becomes the verdict's other pose. p->misses must be
 * those of the verdict's pose, and are so again afterwards. */
void raygem_find_rival(pose_problem *p, const shortlist *found, const final_fit *fit,
                       const pose_spread *spread, verdict *v);

/* Where the camera moves nearly along a plane's normal, the plane's two poses merge into one flat
 * valley. The covariance then has to span it. p->misses must be those of `pose`. */
void raygem_allow_for_near_twin(const pose_problem *p, const raygem_pose *pose,
                                pose_spread *spread);

#endif
