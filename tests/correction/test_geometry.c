#include "conformance/batch.h"

Test(geometry, a_pose_survives_its_matrix) {
    random_source source = {1};
    double rotations[2][9];
    double translations[2][3];
    double matrices[2][36];
    for (int i = 0; i < 2; i++) {
        random_rotation(&source, rotations[i]);
        random_normals(&source, 1, 3, translations[i]);
    }
    cr_assert_eq(raygem_matrix_from_pose_f64(*rotations, *translations, 2, *matrices), RAYGEM_OK);
    double rotations_back[2][9];
    double translations_back[2][3];
    cr_assert_eq(raygem_pose_from_matrix_f64(*matrices, 2, *rotations_back, *translations_back),
                 RAYGEM_OK);
    for (int i = 0; i < 2; i++) {
        double expected[36];
        compose_essential(rotations[i], translations[i], expected);
        cr_assert_leq(distance_between(matrices[i], expected, 36), 1e-15);
        cr_assert_eq(distance_between(rotations[i], rotations_back[i], 9), 0);
        cr_assert_leq(distance_between(translations[i], translations_back[i], 3), 1e-14);
    }
    cr_assert_eq(raygem_matrix_from_pose_f64(*rotations, NULL, 2, *matrices),
                 RAYGEM_ERROR_ARGUMENT);
    cr_assert_str_eq(raygem_last_error(), "translations is NULL");
}

Test(geometry, rays_to_one_point_satisfy_the_constraint) {
    /* A quarter turn about z and t = (1, 2, 3) take the point (4, 5, 6) to (-4, 6, 9). */
    const float rotation[9] = {0, -1, 0, 1, 0, 0, 0, 0, 1};
    const float translation[3] = {1, 2, 3};
    float lines[12] = {1, 0, 2, 3, 5, 4, 0, 1, 1, -4, 5, 8};
    float matrix[36];
    cr_assert_eq(raygem_line_from_ray_f32(lines, 2, lines), RAYGEM_OK);
    cr_assert_eq(raygem_matrix_from_pose_f32(rotation, translation, 1, matrix), RAYGEM_OK);
    const float first[6] = {3, 5, 4, -10, 2, 5};
    float residual = 0;
    for (int i = 0; i < 36; i++) {
        cr_assert_eq(lines[i % 6], first[i % 6]);
        residual += lines[6 + i / 6] * matrix[i] * lines[i % 6];
    }
    cr_assert_eq(residual, 0);

    float rotation_back[9];
    float translation_back[3];
    cr_assert_eq(raygem_pose_from_matrix_f32(matrix, 1, rotation_back, translation_back),
                 RAYGEM_OK);
    cr_assert(rotation_back[1] == -1 && translation_back[2] == 3);
}

static void with_singular_values(uint64_t seed, const double values[3], double matrix[9]) {
    random_source source = {seed};
    const double diagonal[9] = {values[0], 0, 0, 0, values[1], 0, 0, 0, values[2]};
    double left[9];
    double right[9];
    double half[9];
    random_rotation(&source, left);
    random_rotation(&source, right);
    multiply_square(3, left, diagonal, half);
    multiply_square(3, half, right, matrix);
}

static void check_central(const precision *p, size_t target) {
    enum { COUNT = 19, POISONED = 17 };
    const double cases[][3] = {{3, 2, 1}, {3, 2, -1}, {1, 1, 0}, {5e20, 1e20, 0}, {2, 2, 1}};
    batch b = new_batch(p, COUNT, 0);
    for (size_t i = 0; i < COUNT; i++) {
        double matrix[9];
        with_singular_values(i, cases[i % 5], matrix);
        matrix[4] = i == POISONED ? INFINITY : matrix[4];
        put(&b, ROTATION, i, matrix);
    }
    void *matrices = b.c.arrays[ROTATION];
    cr_assert_eq(raygem_set_isa(target_name(target)), RAYGEM_OK);
    cr_assert_eq(p->real_size == sizeof(float)
                     ? raygem_nearest_central_f32(matrices, COUNT, matrices)
                     : raygem_nearest_central_f64(matrices, COUNT, matrices),
                 RAYGEM_OK);
    for (size_t i = 0; i < COUNT; i++) {
        const double mean = (cases[i % 5][0] + cases[i % 5][1]) / 2;
        double expected[9];
        double found[9];
        with_singular_values(i, (double[]){mean, mean, 0}, expected);
        get(&b, ROTATION, i, found);
        const double error = distance_between(expected, found, 9) / mean;
        cr_assert(i == POISONED ? isnan(found[0]) : error <= p->structure_tolerance, "%zu: %g", i,
                  error);
    }
    free_batch(&b);
}

Test(geometry, the_nearest_central_matrix_averages_two_singular_values) {
    on_each_target(check_central);
}
