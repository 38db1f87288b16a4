/* The small batched helpers. Both precisions go through double. */
#include <raygem/geometry.h>

#include "machine/scalar.h"

#include <raygem/kernel/problem.h>

#include "backend/error.h"
#include "correction/entry.h"

/* An array of floats or doubles at any alignment, read or written three numbers at a time. */
static vec3 read_vec3(const void *array, size_t real_size, size_t index) {
    const char *from = (const char *)array + index * 3 * real_size;
    if (real_size == sizeof(float)) {
        float v[3];
        memcpy(v, from, sizeof v);
        return vec3_of(v[0], v[1], v[2]);
    }
    vec3 v;
    memcpy(&v, from, sizeof v);
    return v;
}

static void write_vec3(void *array, size_t real_size, size_t index, vec3 v) {
    char *to = (char *)array + index * 3 * real_size;
    if (real_size == sizeof(float)) {
        const float narrow[3] = {(float)v.x, (float)v.y, (float)v.z};
        memcpy(to, narrow, sizeof narrow);
    } else {
        memcpy(to, &v, sizeof v);
    }
}

/* `stride` is 1 in a 3x3 matrix and 2 in a block of a 6x6 one. */
static mat3 read_mat3(const void *array, size_t real_size, size_t index, size_t stride) {
    return mat3_of(read_vec3(array, real_size, index), read_vec3(array, real_size, index + stride),
                   read_vec3(array, real_size, index + 2 * stride));
}

static void write_mat3(void *array, size_t real_size, size_t index, size_t stride, mat3 m) {
    write_vec3(array, real_size, index, m.x);
    write_vec3(array, real_size, index + stride, m.y);
    write_vec3(array, real_size, index + 2 * stride, m.z);
}

static raygem_error missing(const char *name) {
    return raygem_fail(RAYGEM_ERROR_ARGUMENT, "%s is NULL", name);
}

static raygem_error matrix_from_pose(size_t real_size, const void *rotations,
                                     const void *translations, size_t count, void *matrices) {
    if (count > 0 && (!rotations || !translations || !matrices)) {
        return missing(!rotations ? "rotations" : !translations ? "translations" : "matrices");
    }
    for (size_t i = 0; i < count; i++) {
        const mat6 e = essential_of(read_mat3(rotations, real_size, 3 * i, 1),
                                    read_vec3(translations, real_size, i));
        write_mat3(matrices, real_size, 12 * i, 2, e.a11);
        write_mat3(matrices, real_size, 12 * i + 1, 2, e.a12);
        write_mat3(matrices, real_size, 12 * i + 6, 2, e.a21);
        write_mat3(matrices, real_size, 12 * i + 7, 2, e.a22);
    }
    return RAYGEM_OK;
}

static raygem_error pose_from_matrix(size_t real_size, const void *matrices, size_t count,
                                     void *rotations, void *translations) {
    if (count > 0 && (!matrices || !rotations || !translations)) {
        return missing(!matrices ? "matrices" : !rotations ? "rotations" : "translations");
    }
    for (size_t i = 0; i < count; i++) {
        const mat3 m = read_mat3(matrices, real_size, 12 * i, 2);
        const mat3 r = read_mat3(matrices, real_size, 12 * i + 1, 2);
        write_mat3(rotations, real_size, 3 * i, 1, r);
        write_vec3(translations, real_size, i, best_translation(m, r));
    }
    return RAYGEM_OK;
}

static raygem_error line_from_ray(size_t real_size, const void *rays, size_t count, void *lines) {
    if (count > 0 && (!rays || !lines)) {
        return missing(!rays ? "rays" : "lines");
    }
    for (size_t i = 0; i < count; i++) {
        const vec3 origin = read_vec3(rays, real_size, 2 * i);
        const vec3 direction = read_vec3(rays, real_size, 2 * i + 1);
        write_vec3(lines, real_size, 2 * i, direction);
        write_vec3(lines, real_size, 2 * i + 1, cross(origin, direction));
    }
    return RAYGEM_OK;
}

static raygem_error central(size_t real_size, const void *matrices, size_t count,
                            void *essentials) {
#define IN_BOTH_PRECISIONS(isa)                                                                    \
    {raygem_central_batch_##isa##_f32, raygem_central_batch_##isa##_f64},
    static raygem_central_batch *const builds[][2] = {RAYGEM_EACH_ISA(IN_BOTH_PRECISIONS)};
    if (count > 0 && (!matrices || !essentials)) {
        return missing(!matrices ? "matrices" : "essentials");
    }
    size_t isa;
    const raygem_error error = raygem_isa_index(&isa);
    if (error == RAYGEM_OK) {
        builds[isa][real_size == sizeof(double)](matrices, count, essentials);
    }
    return error;
}

raygem_error raygem_matrix_from_pose_f64(const double *rotations, const double *translations,
                                         size_t count, double *matrices) {
    return matrix_from_pose(sizeof(double), rotations, translations, count, matrices);
}

raygem_error raygem_matrix_from_pose_f32(const float *rotations, const float *translations,
                                         size_t count, float *matrices) {
    return matrix_from_pose(sizeof(float), rotations, translations, count, matrices);
}

raygem_error raygem_pose_from_matrix_f64(const double *matrices, size_t count, double *rotations,
                                         double *translations) {
    return pose_from_matrix(sizeof(double), matrices, count, rotations, translations);
}

raygem_error raygem_pose_from_matrix_f32(const float *matrices, size_t count, float *rotations,
                                         float *translations) {
    return pose_from_matrix(sizeof(float), matrices, count, rotations, translations);
}

raygem_error raygem_line_from_ray_f64(const double *rays, size_t count, double *lines) {
    return line_from_ray(sizeof(double), rays, count, lines);
}

raygem_error raygem_line_from_ray_f32(const float *rays, size_t count, float *lines) {
    return line_from_ray(sizeof(float), rays, count, lines);
}

raygem_error raygem_nearest_central_f64(const double *matrices, size_t count, double *essentials) {
    return central(sizeof(double), matrices, count, essentials);
}

raygem_error raygem_nearest_central_f32(const float *matrices, size_t count, float *essentials) {
    return central(sizeof(float), matrices, count, essentials);
}
