#ifndef RAYGEM_TESTS_POSE_VECTOR_H
#define RAYGEM_TESTS_POSE_VECTOR_H

#include <math.h>

typedef struct vector {
    double x, y, z;
} vector;

static inline vector vector_at(const double *v) { return (vector){v[0], v[1], v[2]}; }

static inline void put_vector(double *to, vector v) {
    to[0] = v.x;
    to[1] = v.y;
    to[2] = v.z;
}

static inline vector times(double k, vector a) { return (vector){k * a.x, k * a.y, k * a.z}; }
static inline vector plus(vector a, vector b) { return (vector){a.x + b.x, a.y + b.y, a.z + b.z}; }
static inline vector minus(vector a, vector b) { return plus(a, times(-1, b)); }
static inline double dot(vector a, vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static inline double length(vector a) { return sqrt(dot(a, a)); }
static inline vector unit(vector a) { return times(1 / length(a), a); }

static inline vector cross(vector a, vector b) {
    return (vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline vector rotated(const double *r, vector v) {
    return (vector){dot(vector_at(r), v), dot(vector_at(r + 3), v), dot(vector_at(r + 6), v)};
}

static inline vector rotated_back(const double *r, vector v) {
    return plus(plus(times(v.x, vector_at(r)), times(v.y, vector_at(r + 3))),
                times(v.z, vector_at(r + 6)));
}

#endif
