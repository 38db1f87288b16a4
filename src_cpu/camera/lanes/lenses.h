/* The lens models, both ways, between directions and the image plane at distance 1. */
#ifndef RAYGEM_SRC_CAMERA_LANES_LENSES_H
#define RAYGEM_SRC_CAMERA_LANES_LENSES_H

#include <raygem/kernel/base.h>

#include "camera/rig.h"

enum { MOST_NEWTON_STEPS = 50 };

/* A step of Newton's method has to wait for the one before. To keep the processor busy, this many
 * vectors take their steps in turn. */
enum { GROUP_SIZE = 8 };

/* Newton's method stops within this of its target in the image plane: about 1e-8 pixels. */
static const double tolerance = 1e-11;

typedef struct vec2 {
    lane x, y;
} vec2;

/* The ray through a point of the image plane, if `exists`. */
typedef struct sight {
    vec3 direction; /* of any length */
    /* The squared angle that a unit step spans, along x and y. A lens with an axis gives the mean
     * over all directions for both. */
    vec2 squared_span;
    mask exists;
} sight;

RAYGEM_INLINE lane squared_length(vec2 p) { return p.x * p.x + p.y * p.y; }
RAYGEM_INLINE vec2 scaled_vec2(lane k, vec2 p) { return (vec2){k * p.x, k * p.y}; }
RAYGEM_INLINE vec3 homogeneous(vec2 p) { return vec3_of(p.x, p.y, splat(1)); }
RAYGEM_INLINE lane or_nan(mask keep, lane a) { return pick(keep, a, splat(NAN)); }

/* NaN for a point that is not in front. */
RAYGEM_INLINE vec2 dehomogenized(vec3 p) {
    return scaled_vec2(or_nan(greater(p.z, splat(0)), 1 / p.z), (vec2){p.x, p.y});
}

RAYGEM_INLINE vec3 splat_triple(const double *v) {
    return vec3_of(splat(v[0]), splat(v[1]), splat(v[2]));
}

RAYGEM_INLINE vec3 apply_numbers(const double matrix[9], vec3 v) {
    return apply(mat3_of(splat_triple(matrix), splat_triple(matrix + 3), splat_triple(matrix + 6)),
                 v);
}

typedef struct cos_sinc {
    lane cosine, sinc; /* sinc is the sine over the angle */
} cos_sinc;

/* For angles up to pi. */
RAYGEM_INLINE cos_sinc cos_sinc_of(lane angle) {
    const half_angle half = half_angle_of(square(angle));
    return (cos_sinc){1 - 2 * square(angle * half.sine_per_angle),
                      2 * half.cosine * half.sine_per_angle};
}

/* The same angle, from -pi to pi. Adding 1.5 * 2^52 rounds a double to a whole number. */
RAYGEM_INLINE lane wrapped(lane angle) {
    const lane turns = (angle * splat(1 / (2 * M_PI)) + splat(0x1.8p52)) - splat(0x1.8p52);
    return angle - turns * splat(2 * M_PI);
}

RAYGEM_INLINE lane arc_tangent(lane y, lane x) {
    lane angle = x;
    for (int i = 0; i < LANE_COUNT; i++) {
        angle[i] = atan2(y[i], x[i]);
    }
    return angle;
}

/* A function of r², and its derivative by r². */
typedef struct sloped {
    lane value, slope;
} sloped;

RAYGEM_INLINE sloped radial_polynomial(const double terms[RADIAL_TERMS], lane squared) {
    sloped p = {splat(terms[RADIAL_TERMS - 1]), splat(0)};
    RAYGEM_UNROLL
    for (int i = RADIAL_TERMS - 2; i >= -1; i--) {
        p.slope = p.slope * squared + p.value;
        p.value = p.value * squared + (i < 0 ? 1 : terms[i]);
    }
    return p;
}

/* N / D: by how much the map stretches a step sideways. */
RAYGEM_INLINE sloped radial_factor(const radial_map *map, lane squared) {
    const sloped top = radial_polynomial(map->numerator, squared);
    if (!map->is_rational) {
        return top;
    }
    const sloped bottom = radial_polynomial(map->denominator, squared);
    const lane reciprocal = 1 / bottom.value;
    const lane factor = top.value * reciprocal;
    return (sloped){factor, (top.slope - factor * bottom.slope) * reciprocal};
}

/* The derivative of the map: by how much it stretches a step outwards. */
RAYGEM_INLINE lane radial_rise(sloped factor, lane squared) {
    return factor.value + 2 * squared * factor.slope;
}

/* The search for the radius that the map takes to `distorted`. */
typedef struct bracket {
    lane distorted, radius, low, high;
    mask found;
} bracket;

/* Newton's step, or bisection where that leaves the bracket. Says which lanes moved. */
RAYGEM_INLINE mask narrow_bracket(const radial_map *map, bracket *b) {
    const lane squared = square(b->radius);
    const sloped factor = radial_factor(map, squared);
    const lane excess = b->radius * factor.value - b->distorted;
    const mask moving = greater(absolute(excess), splat(tolerance));
    b->found = at_most(absolute(excess), splat(tolerance));
    b->low = pick(less(excess, splat(0)), b->radius, b->low);
    b->high = pick(greater(excess, splat(0)), b->radius, b->high);
    const lane newton = b->radius - excess / radial_rise(factor, squared);
    const mask inside = at_most(b->low, newton) & at_most(newton, b->high);
    b->radius = pick(moving, pick(inside, newton, halve(b->low + b->high)), b->radius);
    return moving;
}

RAYGEM_OUTLINE void undistort_radii(const radial_map *map, const vec2 *points, size_t count,
                                    bracket *brackets) {
    for (size_t i = 0; i < count; i++) {
        const lane distorted = square_root(squared_length(points[i]));
        brackets[i].distorted = distorted;
        brackets[i].radius = minimum(splat(0.9 * map->limit), distorted);
        brackets[i].low = splat(0);
        brackets[i].high = splat(map->limit);
    }
    int moved = 1;
    for (int step = 0; step < MOST_NEWTON_STEPS && moved; step++) {
        moved = 0;
        for (size_t i = 0; i < count; i++) {
            moved |= any_lane(narrow_bracket(map, &brackets[i]));
        }
    }
}

/* Brown and Conrady's distortion of a point, and the rows of its Jacobian. */
typedef struct distortion {
    vec2 point, x_by, y_by; /* x_by.y is the derivative of point.x by y */
} distortion;

RAYGEM_INLINE distortion distort(const lens *optics, vec2 p) {
    const off_centre_terms t = optics->off_centre;
    const lane squared = squared_length(p);
    const sloped radial = radial_factor(&optics->radial, squared);
    const lane factor = radial.value + 2 * (t.p2 * p.x + t.p1 * p.y);
    const vec2 by_squared = {p.x * radial.slope + (t.p2 + t.s1) + 2 * t.s2 * squared,
                             p.y * radial.slope + (t.p1 + t.s3) + 2 * t.s4 * squared};
    return (distortion){
        {p.x * factor + squared * (t.p2 + t.s1 + t.s2 * squared),
         p.y * factor + squared * (t.p1 + t.s3 + t.s4 * squared)},
        {factor + 2 * p.x * (t.p2 + by_squared.x), 2 * (t.p1 * p.x + p.y * by_squared.x)},
        {2 * (t.p2 * p.y + p.x * by_squared.y), factor + 2 * p.y * (t.p1 + by_squared.y)}};
}

/* Newton's step towards the point that distort() takes to `target`. Says which lanes moved. */
RAYGEM_INLINE mask undistortion_step(const lens *optics, vec2 target, vec2 *p, mask *found) {
    const distortion d = distort(optics, *p);
    const vec2 miss = {d.point.x - target.x, d.point.y - target.y};
    const mask moving = greater(squared_length(miss), splat(tolerance * tolerance));
    *found = at_most(squared_length(miss), splat(tolerance * tolerance));
    const lane scale = 1 / (d.x_by.x * d.y_by.y - d.x_by.y * d.y_by.x);
    p->x = pick(moving, p->x - scale * (d.y_by.y * miss.x - d.x_by.y * miss.y), p->x);
    p->y = pick(moving, p->y - scale * (d.x_by.x * miss.y - d.y_by.x * miss.x), p->y);
    return moving;
}

RAYGEM_INLINE vec2 mean_span(lane squared_outwards, lane squared_sideways) {
    const lane mean = halve(squared_outwards + squared_sideways);
    return (vec2){mean, mean};
}

RAYGEM_INLINE sight pinhole_sight(vec2 p) {
    const lane squared_cosine = 1 / (1 + squared_length(p));
    return (sight){homogeneous(p), mean_span(square(squared_cosine), squared_cosine), every_lane()};
}

/* `p` is undistorted. The span leaves out the terms that are not radial: they change it by a
 * few percent. */
RAYGEM_INLINE sight brown_conrady_sight(const radial_map *map, vec2 p, mask found) {
    const lane squared = squared_length(p);
    const sloped factor = radial_factor(map, squared);
    const lane squared_cosine = 1 / (1 + squared);
    return (sight){homogeneous(p),
                   mean_span(square(squared_cosine / radial_rise(factor, squared)),
                             squared_cosine / square(factor.value)),
                   found & at_most(squared, splat(map->limit * map->limit))};
}

/* Undoes the radial terms alone, and from there all of them. */
RAYGEM_OUTLINE void brown_conrady_sights(const lens *optics, const vec2 *on_sensor, size_t count,
                                         sight *sights) {
    vec2 untilted[GROUP_SIZE];
    for (size_t i = 0; i < count && optics->is_tilted; i++) {
        untilted[i] = dehomogenized(apply_numbers(optics->untilt, homogeneous(on_sensor[i])));
    }
    const vec2 *targets = optics->is_tilted ? untilted : on_sensor;
    bracket radii[GROUP_SIZE];
    undistort_radii(&optics->radial, targets, count, radii);
    /* At the fold itself Newton's method would have no slope to follow. */
    const lane widest = splat(optics->radial.limit * (optics->is_off_centre ? 0.95 : 1));
    vec2 points[GROUP_SIZE];
    for (size_t i = 0; i < count; i++) {
        const lane from = pick(greater(radii[i].distorted, splat(0)), radii[i].distorted, splat(1));
        points[i] = scaled_vec2(minimum(widest, radii[i].radius) / from, targets[i]);
    }
    int moved = optics->is_off_centre;
    for (int step = 0; step < MOST_NEWTON_STEPS && moved; step++) {
        moved = 0;
        for (size_t i = 0; i < count; i++) {
            moved |= any_lane(undistortion_step(optics, targets[i], &points[i], &radii[i].found));
        }
    }
    for (size_t i = 0; i < count; i++) {
        sights[i] = brown_conrady_sight(&optics->radial, points[i], radii[i].found);
    }
}

RAYGEM_OUTLINE void fisheye_sights(const lens *optics, const vec2 *points, size_t count,
                                   sight *sights) {
    bracket angles[GROUP_SIZE];
    undistort_radii(&optics->radial, points, count, angles);
    for (size_t i = 0; i < count; i++) {
        const lane squared = square(angles[i].radius);
        const sloped factor = radial_factor(&optics->radial, squared);
        const cos_sinc off_axis = cos_sinc_of(angles[i].radius);
        const lane sideways = off_axis.sinc / factor.value;
        sights[i] = (sight){
            vec3_of(points[i].x * sideways, points[i].y * sideways, off_axis.cosine),
            mean_span(1 / square(radial_rise(factor, squared)), square(sideways)), angles[i].found};
    }
}

RAYGEM_INLINE sight spherical_sight(vec2 p) {
    const vec2 angles = {wrapped(p.x), wrapped(p.y)};
    const cos_sinc longitude = cos_sinc_of(angles.x);
    const cos_sinc latitude = cos_sinc_of(angles.y);
    return (sight){vec3_of(latitude.cosine * angles.x * longitude.sinc, angles.y * latitude.sinc,
                           latitude.cosine * longitude.cosine),
                   {square(latitude.cosine), splat(1)},
                   every_lane()};
}

/* For at most GROUP_SIZE vectors. */
RAYGEM_INLINE void look_through(const lens *optics, const vec2 *points, size_t count,
                                sight *sights) {
    if (optics->kind == BROWN_CONRADY_LENS) {
        brown_conrady_sights(optics, points, count, sights);
    } else if (optics->kind == FISHEYE_LENS) {
        fisheye_sights(optics, points, count, sights);
    } else {
        for (size_t i = 0; i < count; i++) {
            sights[i] = optics->kind == PINHOLE_LENS ? pinhole_sight(points[i])
                                                     : spherical_sight(points[i]);
        }
    }
}

RAYGEM_INLINE vec2 brown_conrady_image(const lens *optics, vec3 direction) {
    vec2 p = dehomogenized(direction);
    const double limit = optics->radial.limit;
    p.x = or_nan(at_most(squared_length(p), splat(limit * limit)), p.x);
    p = distort(optics, p).point;
    return optics->is_tilted ? dehomogenized(apply_numbers(optics->tilt, homogeneous(p))) : p;
}

RAYGEM_INLINE vec2 fisheye_image(const lens *optics, vec3 direction) {
    const vec2 across = {direction.x, direction.y};
    const lane off_axis = square_root(squared_length(across));
    const lane angle = arc_tangent(off_axis, direction.z);
    const lane radius = angle * radial_factor(&optics->radial, square(angle)).value;
    /* Straight behind, a direction has a whole circle for its image. */
    const lane scale = pick(greater(off_axis, splat(0)), radius / off_axis,
                            or_nan(greater(direction.z, splat(0)), splat(0)));
    return scaled_vec2(or_nan(at_most(angle, splat(optics->radial.limit)), scale), across);
}

RAYGEM_INLINE vec2 spherical_image(vec3 direction) {
    const lane level = square_root(square(direction.x) + square(direction.z));
    return (vec2){
        or_nan(greater(dot(direction, direction), splat(0)), arc_tangent(direction.x, direction.z)),
        arc_tangent(direction.y, level)};
}

/* Holds a NaN where the lens does not see the direction. */
RAYGEM_INLINE vec2 image_of(const lens *optics, vec3 direction) {
    switch (optics->kind) {
    case BROWN_CONRADY_LENS:
        return brown_conrady_image(optics, direction);
    case FISHEYE_LENS:
        return fisheye_image(optics, direction);
    case SPHERICAL_LENS:
        return spherical_image(direction);
    default:
        return dehomogenized(direction);
    }
}

#endif
