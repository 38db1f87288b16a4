/* The measurements in RAYGEM_DATA_DIR, against their reference poses. */
#include <stdio.h>
#include <stdlib.h>

#include "fixture.h"

typedef struct data_set {
    const char *name;
    raygem_pose_kind kind;
    raygem_pose_status status;
    double worst_deg;
} data_set;

static scene s;

static FILE *open_table(const char *folder, const char *set, const char *name) {
    char text[1024];
    snprintf(text, sizeof text, "%s/%s/%s.csv", folder, set, name);
    FILE *file = fopen(text, "r");
    cr_assert_not_null(file, "cannot open %s", text);
    cr_assert_not_null(fgets(text, sizeof text, file));
    return file;
}

static void parse_numbers(char *text, double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        numbers[i] = strtod(text + (*text == ','), &text);
    }
}

static void load_rows(FILE *file) {
    char line[1024];
    for (s.count = 0; s.count < MOST_ROWS && fgets(line, sizeof line, file); s.count++) {
        parse_numbers(line, s.rows[s.count], 12);
    }
    fclose(file);
}

static void check_set(const char *folder, const data_set *set) {
    FILE *references = open_table(folder, set->name, "poses");
    size_t problems = 0;
    for (char line[1024]; fgets(line, sizeof line, references); problems++) {
        char *comma = line + strcspn(line, ",");
        double pose_and_focal[13];
        parse_numbers(comma, pose_and_focal, 13);
        *comma = '\0';
        memcpy(&s.truth, pose_and_focal, sizeof s.truth);
        s.kind = set->kind;
        load_rows(open_table(folder, set->name, line));
        const raygem_pose_options options = raygem_pose_defaults(2 / pose_and_focal[12]);
        const raygem_pose_result result = estimate_with(&s, &options);
        expect_status(line, &result, set->status);
        cr_expect_lt(rotation_error_deg(&result.pose, &s.truth), set->worst_deg, "%s", line);
        cr_expect_lt(heading_error_deg(&result.pose, &s.truth), 10 * set->worst_deg, "%s", line);
    }
    fclose(references);
    cr_expect_gt(problems, 0);
}

Test(pose_real_data, every_problem_gets_its_status_and_its_pose) {
    static const data_set sets[] = {
        {"kitti_mixed", .worst_deg = 1},
        {"kitti_same_camera", .status = RAYGEM_POSE_SCALE_UNOBSERVABLE, .worst_deg = 1},
        {"ladybug", .worst_deg = 1},
        {"strecha_castle", .worst_deg = 1},
        {"strecha_castle_raw", .worst_deg = 1},
        {"strecha_fountain", .worst_deg = 1},
        {"webcam_board", .worst_deg = 5}, /* its reference is rough */
        {"rigs/cavity_rig", .worst_deg = 1},
        {"rigs/dgp_drive", .worst_deg = 1},
        {"rigs/herz_jesus", .worst_deg = 1},
        {"lines_central", RAYGEM_ABSOLUTE_POSE, .worst_deg = 1},
        {"lines_rig", RAYGEM_ABSOLUTE_POSE, .worst_deg = 1}};
    const char *folder = getenv("RAYGEM_DATA_DIR");
    if (folder == NULL || *folder == '\0') {
        cr_skip_test("RAYGEM_DATA_DIR is not set");
    }
    FOR_EACH_ISA {
        for (size_t i = 0; i < COUNT_OF(sets); i++) {
            check_set(folder, &sets[i]);
        }
    }
}
