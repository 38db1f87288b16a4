#include <math.h>

#include "scenes.h"
#include "support/geometry.h"

static scene s;

typedef struct outcome {
    raygem_camera_change cameras[2];
    int is_suspect;
    raygem_camera_change screened[2];
} outcome;

static outcome refine(rig_plan given, const raygem_calibration_options *options) {
    raygem_rig *rig = make_rig(given);
    const raygem_rig *rigs[] = {rig};
    outcome found = {.is_suspect = -1};
    ASSERT_OK(raygem_refine_calibration(rigs, 1, s.pairs, PAIR_COUNT, options, found.cameras));
    ASSERT_OK(raygem_screen_calibration(rigs, 1, s.pairs, PAIR_COUNT, options, found.screened,
                                        &found.is_suspect));
    raygem_free_rig(rig);
    return found;
}

Test(refinement, mends_a_lens_on_every_instruction_set) {
    make_scene((rig_plan){1, 1200, .radial = -0.1}, ANY_MOTION, 1, &s);
    for (size_t isa = 0; raygem_available_isa(isa) != NULL; isa++) {
        ASSERT_OK(raygem_set_isa(raygem_available_isa(isa)));
        for (int is_long = 0; is_long < 2; is_long++) {
            const double given_px = is_long ? 1500 : 744;
            const outcome found = refine((rig_plan){1, .focal_px = given_px}, NULL);
            const raygem_camera_change *change = found.cameras;
            cr_expect(found.is_suspect == 1 && change->moved && !change->in_doubt);
            cr_expect(!found.screened[0].moved && found.screened[0].focal_sd < 0.05);
            cr_expect_float_eq(change->camera.intrinsics[0] / 1200, 1, 3 * change->focal_sd);
            cr_expect_float_eq(change->camera.intrinsics[4], given_px * change->focal_factor, 1e-9);
            cr_expect_float_eq(change->camera.distortion[0], -0.1, 3 * change->radial_sd);
            cr_expect(change->focal_sd < 0.01 && change->radial_sd < 0.01);
            cr_expect_float_eq(change->miss_px, 0.5, 0.1);
        }
    }
}

Test(refinement, turns_a_camera_back) {
    const rig_plan truth = {2, .focal_px = 1200};
    make_scene(truth, ANY_MOTION, 2, &s);
    const outcome found = refine((rig_plan){2, 1200, .turn_rad = 0.01}, NULL);
    const raygem_camera_change *second = &found.cameras[1];
    cr_expect(found.is_suspect == 1 && !found.cameras[0].moved && second->moved);
    cr_expect(distance_between(second->turn_rad, (double[]){-0.01, 0, 0}, 3) < 3e-4);
    cr_expect(distance_between(second->cam_from_rig.rotation,
                               found.cameras[0].cam_from_rig.rotation, 9) < 5e-4);
    cr_expect_float_eq(norm_of(second->cam_from_rig.translation, 3), 0.6, 1e-12);
    cr_expect(second->focal_factor == 1 && second->radial_change == 0);
}

Test(refinement, leaves_a_good_calibration_alone) {
    for (size_t cameras = 1; cameras <= 2; cameras++) {
        for (motion_kind motion = ANY_MOTION; motion <= PURE_TURN; motion++) {
            const rig_plan truth = {cameras, 1200, .radial = -0.05};
            make_scene(truth, motion, 3, &s);
            const outcome found = refine(truth, NULL);
            const raygem_camera_change *last = &found.cameras[cameras - 1];
            cr_expect(!found.cameras[0].moved && !last->moved && !last->in_doubt, "motion %d",
                      motion);
            cr_expect(last->camera.intrinsics[0] == 1200 && last->camera.distortion[0] == -0.05);
            cr_expect(motion != ANY_MOTION || found.is_suspect == 0);
        }
    }
}

Test(refinement, doubts_a_guess_only_if_the_motion_hides_the_focal_length) {
    raygem_calibration_options options = raygem_calibration_defaults();
    options.camera_flags = (uint8_t[]){RAYGEM_FOCAL_UNKNOWN};
    for (motion_kind motion = ANY_MOTION; motion <= PURE_TURN; motion++) {
        make_scene((rig_plan){1, .focal_px = 1200}, motion, 4, &s);
        const outcome found = refine((rig_plan){1, .focal_px = 1200}, &options);
        cr_expect_eq(found.cameras[0].in_doubt, motion != ANY_MOTION, "motion %d", motion);
    }
}

Test(refinement, keeps_what_the_flags_name) {
    make_scene((rig_plan){2, 1200, .radial = -0.1}, ANY_MOTION, 5, &s);
    raygem_calibration_options options = raygem_calibration_defaults();
    options.camera_flags = (uint8_t[]){RAYGEM_KEEP_FOCAL, RAYGEM_KEEP_RADIAL | RAYGEM_KEEP_TURN};
    const outcome found = refine((rig_plan){2, 1230, .radial = -0.08, .turn_rad = 0.001}, &options);
    cr_expect(found.cameras[0].focal_factor == 1 && isinf(found.cameras[0].focal_sd));
    cr_expect(found.cameras[1].radial_change == 0 && isinf(found.cameras[1].radial_sd));
    cr_expect(norm_of(found.cameras[1].turn_rad, 3) == 0 && isinf(found.cameras[1].turn_sd_rad[0]));
    cr_expect(isfinite(found.cameras[0].radial_sd) && isfinite(found.cameras[1].focal_sd));
}

Test(refinement, gives_the_same_on_any_number_of_threads) {
    make_scene((rig_plan){2, 1200, .radial = -0.1}, ANY_MOTION, 6, &s);
    raygem_calibration_options options = raygem_calibration_defaults();
    raygem_camera_change seconds[2];
    for (int i = 0; i < 2; i++) {
        options.threads = 1 + 2 * i;
        seconds[i] = refine((rig_plan){2, 1400, .turn_rad = 0.01}, &options).cameras[1];
    }
    cr_expect(seconds[0].moved);
    cr_expect(seconds[0].focal_factor == seconds[1].focal_factor &&
              seconds[0].focal_sd == seconds[1].focal_sd);
    cr_expect(distance_between(seconds[0].turn_rad, seconds[1].turn_rad, 3) == 0);
}
