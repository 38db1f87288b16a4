#include "measures.h"

#include "support/geometry.h"
#include "vector.h"

static double angle_between(vector a, vector b) { return atan2(length(cross(a, b)), dot(a, b)); }

static vector moved(const raygem_pose *pose, const double *point) {
    return plus(rotated(pose->rotation, vector_at(point)), vector_at(pose->translation));
}

double rotation_error_deg(const raygem_pose *a, const raygem_pose *b) {
    return 360 / M_PI * asin(fmin(distance_between(a->rotation, b->rotation, 9) / sqrt(8), 1));
}

double heading_error_deg(const raygem_pose *a, const raygem_pose *b) {
    return 180 / M_PI * angle_between(vector_at(a->translation), vector_at(b->translation));
}

double displacement_at(const raygem_pose *a, const raygem_pose *b, const double *point) {
    return length(minus(moved(a, point), moved(b, point)));
}

/* The part of `v` at right angles to a unit vector. */
static vector across(vector v, vector axis) { return minus(v, times(dot(v, axis), axis)); }

double miss_rad(raygem_pose_kind kind, const raygem_pose *pose, const double *row) {
    const int lines = kind == RAYGEM_ABSOLUTE_POSE;
    const vector given = lines ? minus(vector_at(row + 3), vector_at(row)) : vector_at(row + 3);
    const vector first = unit(rotated(pose->rotation, given));
    const vector second = unit(vector_at(row + 9));
    const vector baseline = minus(moved(pose, row), vector_at(row + 6));
    const int second_ahead = dot(across(baseline, first), second) > 0;
    if (lines) {
        return second_ahead ? fabs(dot(second, unit(cross(baseline, first)))) : INFINITY;
    }
    if (!second_ahead || !(dot(across(baseline, second), first) < 0)) {
        return length(minus(first, second)) / sqrt(2);
    }
    const vector by_second = across(cross(baseline, first), second);
    const vector by_first = across(cross(second, baseline), first);
    return fabs(dot(second, cross(baseline, first))) / hypot(length(by_first), length(by_second));
}
