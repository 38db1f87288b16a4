/* Fails the library's allocations in turn. */
#include "scenes.h"
#include "support/allocations.h"

Test(memory, a_failed_allocation_is_an_error_and_leaks_nothing) {
    static scene s;
    make_scene((rig_plan){1, .focal_px = 1200}, ANY_MOTION, 1, &s);
    raygem_rig *rig = make_rig((rig_plan){1, .focal_px = 1260});
    raygem_calibration_options options = raygem_calibration_defaults();
    options.threads = 1;
    options.max_matches = 40;
    /* Most of the later ones are the estimator's, which has such a test of its own. */
    for (long failing = 0, has_failed = 1; has_failed; failing += 1 + failing / 100) {
        raygem_camera_change change;
        watch_allocations(failing);
        const raygem_error error = raygem_refine_calibration((const raygem_rig *[]){rig}, 1,
                                                             s.pairs, 3, &options, &change);
        const allocation_record record = stop_watching_allocations();
        has_failed = record.has_failed;
        cr_assert_eq(error, has_failed ? RAYGEM_ERROR_MEMORY : RAYGEM_OK, "allocation %ld",
                     failing);
        cr_assert_eq(record.held_blocks, 0, "allocation %ld", failing);
    }
    raygem_free_rig(rig);
}
