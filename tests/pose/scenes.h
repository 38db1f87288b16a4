/* Simulated pose problems, in plain arithmetic that shares nothing with the library. */
#ifndef RAYGEM_TESTS_POSE_SCENES_H
#define RAYGEM_TESTS_POSE_SCENES_H

#include <raygem/pose.h>

#define PIXEL (1.0 / 800)
#define THRESHOLD (2 * PIXEL)

enum { MOST_ROWS = 2000 };

typedef enum camera_model {
    FOUR_CAMERAS,
    STEREO,
    ONE_CAMERA,
    MAINLY_ONE_OF_FOUR, /* all rows but ten are in the first */
    FORTY_CAMERAS,
    SPHERICAL_MIRROR
} camera_model;

typedef enum line_layout { SCATTERED, PARALLEL, CONCURRENT } line_layout;

/* Points and lines are 4 to 12 units ahead, or 2 to 5 units around a mirror. */
typedef struct scene_plan {
    const char *name;
    raygem_pose_kind kind;
    camera_model cameras;
    size_t rows;
    double turn_deg, travel;
    double wrong_share, noise_px;
    int same_camera;
    int coplanar;
    line_layout layout;   /* of the true lines */
    size_t rays_per_line; /* 0 means 2 */
} scene_plan;

typedef struct scene {
    raygem_pose_kind kind;
    size_t count;
    raygem_pose truth;
    double rows[MOST_ROWS][12];
    uint8_t is_wrong[MOST_ROWS];
} scene;

void make_scene(const scene_plan *plan, uint64_t seed, scene *made);

void add_noise(scene *s, double noise_px, uint64_t seed);

/* Each point X of either frame becomes factor X + (offset, -offset, offset). */
void change_frames(scene *s, double factor, double offset);

#endif
