#include "routines.h"

#include "machine/isa.h"

#define DECLARE_IN(suffix)                                                                         \
    extern const pose_passes raygem_pose_passes_##suffix[KIND_COUNT];                              \
    extern const pair_passes raygem_pair_passes_##suffix;                                          \
    minimal_solver raygem_five_plus_one_##suffix, raygem_three_lines_##suffix,                     \
        raygem_three_points_##suffix, raygem_six_rays_##suffix, raygem_three_pairs_##suffix;
#define DECLARE(isa)                                                                               \
    DECLARE_IN(isa##_f32)                                                                          \
    DECLARE_IN(isa##_f64)                                                                          \
    extern const preparing_passes raygem_preparing_passes_##isa##_f64;                             \
    linear_solver raygem_linear_poses_##isa##_f64;
RAYGEM_EACH_ISA(DECLARE)

#define ENTRY_IN(suffix)                                                                           \
    {                                                                                              \
        raygem_pose_passes_##suffix, &raygem_pair_passes_##suffix, {                               \
            [SOLVE_FIVE_PLUS_ONE] = raygem_five_plus_one_##suffix,                                 \
            [SOLVE_THREE_LINES] = raygem_three_lines_##suffix,                                     \
            [SOLVE_THREE_POINTS] = raygem_three_points_##suffix,                                   \
            [SOLVE_SIX_ROWS] = raygem_six_rays_##suffix,                                           \
            [SOLVE_THREE_PAIRS] = raygem_three_pairs_##suffix                                      \
        }                                                                                          \
    }
#define ENTRY(isa)                                                                                 \
    {{ENTRY_IN(isa##_f32), ENTRY_IN(isa##_f64)},                                                   \
     raygem_linear_poses_##isa##_f64,                                                              \
     &raygem_preparing_passes_##isa##_f64},
static const pose_routines by_isa[] = {RAYGEM_EACH_ISA(ENTRY)};

raygem_error raygem_choose_pose_routines(const pose_routines **routines) {
    size_t isa = 0;
    const raygem_error error = raygem_isa_index(&isa);
    *routines = &by_isa[isa];
    return error;
}
