/* The quick test of whether a refinement is needed: two steps of the fit, judged leniently. */
#ifndef RAYGEM_SRC_CALIBRATION_SCREEN_H
#define RAYGEM_SRC_CALIBRATION_SCREEN_H

#include "problem.h"

raygem_error raygem_screen_problem(const calibration_problem *problem,
                                   raygem_camera_change *changes, int *is_suspect);

#endif
