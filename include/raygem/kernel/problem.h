/* What goes into a correction and what comes out. */

typedef struct mat6 {
    mat3 a11, a12, a21, a22;
} mat6;

/* The same for all lanes. Pass constants where you can: the other branches then vanish. */
typedef struct settings {
    raygem_method method;
    int up_to_scale;
    int has_start;
    real tolerance;     /* 0 takes the method's own */
    int max_iterations; /* 0 takes the method's own */
} settings;

/* The first try is the common route without its search over an unknown scale. Kernels take the
 * route as a constant, so that each is compiled without the slower ones. */
typedef enum route { FIRST_TRY, COMMON_ROUTE, RARE_ROUTE } route;

/* Beside the values of raygem_status: this lane is left to a slower route. */
enum { STATUS_DEFERRED = 255 };

typedef struct correction {
    mat3 rotation;
    vec3 translation;
    lane distance, scale, gap;
    lane iterations, status; /* whole numbers */
} correction;

/* E = [[t^R, R], [R, 0]]. A NaN pose gives NaN throughout. */
RAYGEM_INLINE mat6 essential_of(mat3 rotation, vec3 translation) {
    const lane zero = 0 * absolute(rotation.x.x);
    const vec3 zeros = vec3_of(zero, zero, zero);
    const mat6 e = {hat_times(translation, rotation), rotation, rotation,
                    mat3_of(zeros, zeros, zeros)};
    return e;
}
