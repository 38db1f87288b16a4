#include "lie_forms.h"

#include "../pose.h"

enum { SO3_RESIDUALS = 15, SE3_RESIDUALS = 18 };

/* exp(w^) = I + a w^ + b w^², and its left Jacobian is V = I + b w^ + c w^². */
typedef struct exponential {
    vec3 w;
    double a, b, c;
    double b_rate, c_rate; /* the gradient of b is b_rate w */
} exponential;

static exponential exponential_of(vec3 w) {
    const double s = dot(w, w);
    if (s < 1e-5) { /* the closed forms cancel */
        return (exponential){w,
                             1 - s / 6 + s * s / 120,
                             0.5 - s / 24,
                             1. / 6 - s / 120,
                             s / 180 - 1. / 12,
                             s / 1260 - 1. / 60};
    }
    const double angle = sqrt(s);
    const double a = sin(angle) / angle;
    const double b = (1 - cos(angle)) / s;
    const double c = (1 - a) / s;
    return (exponential){w, a, b, c, (a - 2 * b) / s, (b - 3 * c) / s};
}

/* I + first w^ + second w^² */
static mat3 series(vec3 w, double first, double second) {
    const mat3 hat = hat_times(w, identity());
    return add_scaled_mat3(add_scaled_mat3(identity(), first, hat), second, hat_times(w, hat));
}

static mat3 rotation_from(exponential e) { return series(e.w, e.a, e.b); }
static mat3 left_jacobian(exponential e) { return series(e.w, e.b, e.c); }
static vec3 unit(int axis) { return vec3_of(axis == 0, axis == 1, axis == 2); }

/* Through the quaternion, whose best-conditioned multiple is a row of 4 q q'. */
static vec3 logarithm(mat3 r) {
    const mat3 outer = mat3_of_sym3(add_to_diagonal(symmetric_part(r), (1 - trace(r)) / 2));
    quat q = quat_of(1 + trace(r), axial(r));
    for (int axis = 0; axis < 3; axis++) {
        const quat row = quat_of(dot(axial(r), unit(axis)), scaled(2, apply(outer, unit(axis))));
        q = dot_quat(row, row) > dot_quat(q, q) ? row : q;
    }
    const double sine = sqrt(dot(q.v, q.v));
    return scaled(sine > 0 ? copysign(2 * atan2(sine, fabs(q.w)), q.w) / sine : 0, q.v);
}

/* A12 and A21 both pull R toward their mean. */
static mat3 mean_rotation_block(const double a[36]) {
    return scaled_mat3(0.5, add_mat3(block_at(a + BLOCK_12, 6), block_at(a + BLOCK_21, 6)));
}

/* The best t leaves sym(M R') of the top left block. Both parts are linear in their argument, so
 * this also turns a derivative of R into a column of the Jacobian. */
static void write_so3(const double a[36], mat3 rotation, mat3 miss, double *out) {
    const sym3 s = symmetric_part(times_transposed(block_at(a + BLOCK_11, 6), rotation));
    put_mat3(out, scaled_mat3(M_SQRT2, miss));
    put_vec3(out + 9, vec3_of(s.xx, s.yy, s.zz));
    put_vec3(out + 12, scaled(M_SQRT2, vec3_of(s.xy, s.xz, s.yz)));
}

static void so3_from_matrix(const double essential[36], double *parameters) {
    put_vec3(parameters, logarithm(pose_of_matrix(essential).rotation));
}

static void so3_to_matrix(const double a[36], const double *parameters, double essential[36]) {
    const mat3 rotation = rotation_from(exponential_of(vec3_at(parameters)));
    matrix_of_pose(with_best_translation(rotation, a), essential);
}

static void so3_residuals(const double a[36], const double *parameters, double *residuals) {
    const mat3 rotation = rotation_from(exponential_of(vec3_at(parameters)));
    write_so3(a, rotation, subtract_mat3(rotation, mean_rotation_block(a)), residuals);
}

static void so3_jacobian(const double a[36], const double *parameters, double *jacobian) {
    const exponential e = exponential_of(vec3_at(parameters));
    const mat3 rotation = rotation_from(e);
    const mat3 v = left_jacobian(e);
    for (int axis = 0; axis < 3; axis++) {
        const mat3 turn = hat_times(apply(v, unit(axis)), rotation);
        write_so3(a, turn, turn, jacobian + SO3_RESIDUALS * axis);
    }
}

static pose se3_pose(exponential e, vec3 v) {
    return (pose){rotation_from(e), apply(left_jacobian(e), v)};
}

/* The derivative of t = V(w) v as w moves along u. */
static vec3 translation_rate(exponential e, vec3 v, vec3 u) {
    const vec3 once = cross(e.w, v);
    const vec3 once_rate = cross(u, v);
    const vec3 twice_rate = add(cross(u, once), cross(e.w, once_rate));
    const vec3 from_factors = add_scaled(scaled(e.b_rate, once), e.c_rate, cross(e.w, once));
    return add_scaled(add_scaled(scaled(e.b, once_rate), e.c, twice_rate), dot(e.w, u),
                      from_factors);
}

static void write_se3(mat3 top_left, mat3 rotation, double *out) {
    put_mat3(out, top_left);
    put_mat3(out + 9, scaled_mat3(M_SQRT2, rotation));
}

static void se3_from_matrix(const double essential[36], double *parameters) {
    const pose p = pose_of_matrix(essential);
    const vec3 w = logarithm(p.rotation);
    const mat3 v = left_jacobian(exponential_of(w));
    put_vec3(parameters, w);
    put_vec3(parameters + 3,
             scaled(1 / determinant(v), apply_transposed(cofactor(v), p.translation)));
}

static void se3_to_matrix(const double a[36], const double *parameters, double essential[36]) {
    (void)a;
    const exponential e = exponential_of(vec3_at(parameters));
    matrix_of_pose(se3_pose(e, vec3_at(parameters + 3)), essential);
}

static void se3_residuals(const double a[36], const double *parameters, double *residuals) {
    const pose p = se3_pose(exponential_of(vec3_at(parameters)), vec3_at(parameters + 3));
    write_se3(subtract_mat3(hat_times(p.translation, p.rotation), block_at(a + BLOCK_11, 6)),
              subtract_mat3(p.rotation, mean_rotation_block(a)), residuals);
}

static void se3_jacobian(const double a[36], const double *parameters, double *jacobian) {
    (void)a;
    const exponential e = exponential_of(vec3_at(parameters));
    const vec3 v = vec3_at(parameters + 3);
    const pose p = se3_pose(e, v);
    const mat3 left = left_jacobian(e);
    for (int axis = 0; axis < 3; axis++) {
        const vec3 column = apply(left, unit(axis));
        const mat3 turn = hat_times(column, p.rotation);
        const mat3 shift = hat_times(translation_rate(e, v, unit(axis)), p.rotation);
        write_se3(add_mat3(shift, hat_times(p.translation, turn)), turn,
                  jacobian + SE3_RESIDUALS * axis);
        write_se3(turn, scaled_mat3(0, turn), jacobian + SE3_RESIDUALS * (3 + axis));
    }
}

const lie_form so3_form = {
    3, SO3_RESIDUALS, so3_from_matrix, so3_to_matrix, so3_residuals, so3_jacobian};
const lie_form se3_form = {
    6, SE3_RESIDUALS, se3_from_matrix, se3_to_matrix, se3_residuals, se3_jacobian};
