/* Errors of poses and rows, worked out independently of the library. */
#ifndef RAYGEM_TESTS_POSE_MEASURES_H
#define RAYGEM_TESTS_POSE_MEASURES_H

#include <raygem/pose.h>

double rotation_error_deg(const raygem_pose *a, const raygem_pose *b);
double heading_error_deg(const raygem_pose *a, const raygem_pose *b);

/* How far apart the two poses put a point of frame 1. */
double displacement_at(const raygem_pose *a, const raygem_pose *b, const double *point);

/* The angle by which a row misses, as docs/pose.md defines it. */
double miss_rad(raygem_pose_kind kind, const raygem_pose *pose, const double *row);

#endif
