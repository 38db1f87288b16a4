/* A better calibration from the matches of several frame pairs: focal lengths, radial distortion,
 * and the turn of each camera within its rig. All arrays are on the host. */
#ifndef RAYGEM_CALIBRATION_H
#define RAYGEM_CALIBRATION_H

#include <raygem/camera.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The fit is dense. A larger collection is refined a neighbourhood of cameras at a time. */
enum { RAYGEM_MOST_CALIBRATED_CAMERAS = 128 };

/* The raw matches between two frames. Many may be wrong, and so may whole pairs. */
typedef struct raygem_frame_pair {
    size_t rigs[2];                  /* each frame's rig, as an index into the call's rigs */
    const double *pixels[2];         /* x and y of each match, in either frame */
    const size_t *camera_indices[2]; /* within that rig; NULL if it has one camera */
    size_t match_count;
    int same_frame; /* non-zero if the matches join the cameras of one frame */
} raygem_frame_pair;

/* What the caller knows of a camera. They combine with |. */
typedef enum raygem_camera_flag {
    RAYGEM_KEEP_FOCAL = 1,
    RAYGEM_KEEP_RADIAL = 2,
    RAYGEM_KEEP_TURN = 4,
    RAYGEM_FOCAL_UNKNOWN = 8 /* the given focal length is a mere guess */
} raygem_camera_flag;

/* Start from raygem_calibration_defaults(). Later releases append fields. */
typedef struct raygem_calibration_options {
    size_t struct_size;
    int threads;         /* at most this many; 0 takes OpenMP's default. The result is the same */
    double threshold_px; /* the most that a true match misses by with a good calibration; 4 */
    size_t max_matches;  /* how many are used of a pair of images; 200 */
    uint64_t seed;
    const uint8_t *camera_flags; /* for each camera of each rig in turn; NULL for none */
    /* As in raygem_pose_options. */
    int (*should_stop)(void *context);
    void *context;
} raygem_calibration_options;

/* What became of one camera. What did not move keeps its bits. A standard deviation is infinite if
 * the matches say nothing, or if the parameter was to be kept. */
typedef struct raygem_camera_change {
    raygem_camera camera;
    raygem_pose cam_from_rig;        /* a rig's first camera keeps its own */
    double focal_factor, focal_sd;   /* fx, fy and the skew were multiplied by it; relative */
    double radial_change, radial_sd; /* added to k1 */
    /* A rotation vector in the camera's frame, against the first camera of its rig. */
    double turn_rad[3], turn_sd_rad[3];
    double miss_px; /* the standard deviation of its true matches' misses, after the change */
    uint32_t moved;
    /* The calibration was unknown or is wrong, and the matches give no good one: they fix the focal
     * length to no better than 5%, or still miss by over half the threshold. */
    uint32_t in_doubt;
    uint32_t reserved[14];
} raygem_camera_change;

/* Writes a change for each camera of each rig in turn. A parameter moves only where the matches
 * clearly demand it, and never for the sake of one pair. `options` may be NULL. */
RAYGEM_API raygem_error raygem_refine_calibration(const raygem_rig *const *rigs, size_t rig_count,
                                                  const raygem_frame_pair *pairs, size_t pair_count,
                                                  const raygem_calibration_options *options,
                                                  raygem_camera_change *changes);

/* A quick test, which needs fewer pairs and matches: *is_suspect is 0 if another calibration would
 * fit them no better, so that a refinement can be spared. Nothing moves, but the standard
 * deviations in `changes` tell how large a fault these few matches could hide. */
RAYGEM_API raygem_error raygem_screen_calibration(const raygem_rig *const *rigs, size_t rig_count,
                                                  const raygem_frame_pair *pairs, size_t pair_count,
                                                  const raygem_calibration_options *options,
                                                  raygem_camera_change *changes, int *is_suspect);

/* For bindings: writes the defaults into a struct of `struct_size` bytes. */
RAYGEM_API void raygem_init_calibration_options(raygem_calibration_options *options,
                                                size_t struct_size);

static inline raygem_calibration_options raygem_calibration_defaults(void) {
    raygem_calibration_options options;
    raygem_init_calibration_options(&options, sizeof options);
    return options;
}

#ifdef __cplusplus
}
#endif

#endif
