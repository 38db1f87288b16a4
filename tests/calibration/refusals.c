#include <math.h>
#include <string.h>

#include "scenes.h"

static scene s;
static raygem_rig *stereo;
static const raygem_rig *rigs[RAYGEM_MOST_CALIBRATED_CAMERAS];

static void set_up(void) {
    make_scene((rig_plan){2, .focal_px = 1200}, ANY_MOTION, 1, &s);
    stereo = make_rig((rig_plan){2, .focal_px = 1300});
    for (size_t i = 0; i < RAYGEM_MOST_CALIBRATED_CAMERAS; i++) {
        rigs[i] = stereo;
    }
}

static void tear_down(void) { raygem_free_rig(stereo); }

TestSuite(refusals, .init = set_up, .fini = tear_down);

/* Of both calls, which must write nothing. */
static void expect_error(raygem_error error, size_t rig_count, const raygem_frame_pair *pairs,
                         const raygem_calibration_options *options, const char *cause) {
    raygem_camera_change changes[4] = {{.moved = 7}};
    int is_suspect = 7;
    cr_expect_eq(raygem_refine_calibration(rigs, rig_count, pairs, 1, options, changes), error,
                 "%s", cause);
    cr_expect(strstr(raygem_last_error(), cause) != NULL, "%s", raygem_last_error());
    cr_expect_eq(
        raygem_screen_calibration(rigs, rig_count, pairs, 1, options, changes, &is_suspect), error);
    cr_expect(changes[0].moved == 7 && is_suspect == 7);
}

Test(refusals, rigs_and_outputs) {
    expect_error(RAYGEM_ERROR_ARGUMENT, 0, s.pairs, NULL, "empty");
    expect_error(RAYGEM_ERROR_ARGUMENT, 65, s.pairs, NULL, "130 cameras");
    rigs[1] = NULL;
    expect_error(RAYGEM_ERROR_ARGUMENT, 2, s.pairs, NULL, "rigs[1] is NULL");
    cr_expect_eq(raygem_refine_calibration(rigs, 1, s.pairs, 1, NULL, NULL), RAYGEM_ERROR_ARGUMENT);
    cr_expect_eq(raygem_screen_calibration(rigs, 1, s.pairs, 1, NULL, NULL, NULL),
                 RAYGEM_ERROR_ARGUMENT);
}

Test(refusals, pairs) {
    expect_error(RAYGEM_ERROR_ARGUMENT, 1, NULL, NULL, "pairs is NULL");
    raygem_frame_pair pair = s.pairs[0];
    pair.rigs[1] = 1;
    expect_error(RAYGEM_ERROR_ARGUMENT, 1, &pair, NULL, "not that of a rig");
    pair.same_frame = 1;
    expect_error(RAYGEM_ERROR_ARGUMENT, 2, &pair, NULL, "the rigs differ");
    pair = s.pairs[0];
    pair.pixels[1] = NULL;
    expect_error(RAYGEM_ERROR_ARGUMENT, 1, &pair, NULL, "side 1: pixels is NULL");
    pair.camera_indices[0] = NULL;
    expect_error(RAYGEM_ERROR_ARGUMENT, 1, &pair, NULL, "camera_indices is NULL");
    s.cameras[0][1][MATCH_COUNT - 1] = 2;
    expect_error(RAYGEM_ERROR_ARGUMENT, 1, s.pairs, NULL, "a camera that the rig lacks");
}

Test(refusals, options) {
    raygem_calibration_options options = raygem_calibration_defaults();
    options.threads = -1;
    expect_error(RAYGEM_ERROR_ARGUMENT, 1, s.pairs, &options, "threads");
    options.max_matches = 15;
    expect_error(RAYGEM_ERROR_ARGUMENT, 1, s.pairs, &options, "max_matches");
    options.threshold_px = NAN;
    expect_error(RAYGEM_ERROR_ARGUMENT, 1, s.pairs, &options, "threshold_px");
    options.struct_size = 0;
    expect_error(RAYGEM_ERROR_ARGUMENT, 1, s.pairs, &options, "struct_size");
}

static int always(void *context) { return context == NULL; }

Test(refusals, the_caller_can_stop_it) {
    raygem_calibration_options options = raygem_calibration_defaults();
    options.should_stop = always;
    expect_error(RAYGEM_ERROR_STOPPED, 1, s.pairs, &options, "should_stop");
}

Test(refusals, no_pairs_are_no_error) {
    raygem_camera_change changes[2];
    ASSERT_OK(raygem_refine_calibration(rigs, 1, NULL, 0, NULL, changes));
    cr_expect(!changes[1].moved && isinf(changes[1].focal_sd) && isinf(changes[1].miss_px));
}
