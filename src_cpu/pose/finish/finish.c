#include "finish.h"

#include "diagnose.h"
#include "pose/refine.h"
#include "pose/scalar.h"

static void fill_with_nan(double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        numbers[i] = NAN;
    }
}

void raygem_report_no_pose(size_t row_count, raygem_pose_result *result, uint8_t *inlier_mask) {
    fill_with_nan(result->pose.rotation, 9);
    fill_with_nan(result->pose.translation, 3);
    fill_with_nan(result->essential, 36);
    fill_with_nan(result->covariance, 36);
    if (inlier_mask != NULL) {
        memset(inlier_mask, 0, row_count);
    }
}

static void report_pose(const pose_problem *p, const raygem_pose *pose, size_t row_count,
                        raygem_pose_result *result, uint8_t *inlier_mask) {
    result->pose = raygem_to_callers_frames(&p->rows.frames, pose);
    if (result->status == RAYGEM_POSE_NO_MOTION) {
        put_vec3(result->pose.translation, vec3_of(0, 0, 0));
    }
    const motion m = splat_pose(&result->pose);
    put_block(result->essential, 6, hat_times(m.translation, m.rotation));
    put_block(result->essential + 3, 6, m.rotation);
    put_block(result->essential + 18, 6, m.rotation);

    const double limit = square(p->threshold_rad);
    size_t inliers = 0;
    for (size_t row = 0; row < row_count; row++) {
        const int fits = p->misses[p->order.place[row]] < limit;
        inliers += (size_t)fits;
        if (inlier_mask != NULL) {
            inlier_mask[row] = (uint8_t)fits;
        }
    }
    result->inlier_count = inliers;
}

void raygem_finish(pose_problem *p, raygem_pose pose, size_t row_count, raygem_pose_result *result,
                   uint8_t *inlier_mask) {
    raygem_refine_finally(p, p->rows.central, &pose);
    result->status = raygem_diagnose(p, &pose, result->covariance);
    if (result->status <= RAYGEM_POSE_NO_MOTION) {
        report_pose(p, &pose, row_count, result, inlier_mask);
    }
}
