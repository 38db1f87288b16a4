#include "routines.h"

#include "machine/isa.h"

#define DECLARE(isa)                                                                               \
    extern const pose_passes raygem_pose_passes_##isa##_f32, raygem_pose_passes_##isa##_f64;       \
    six_ray_solver raygem_six_rays_##isa##_f32, raygem_six_rays_##isa##_f64;                       \
    five_plus_one_solver raygem_five_plus_one_##isa##_f32, raygem_five_plus_one_##isa##_f64;       \
    linear_solver raygem_linear_poses_##isa##_f64;                                                 \
    pose_scorer raygem_score_poses_##isa##_f64;
RAYGEM_EACH_ISA(DECLARE)

#define ENTRY(isa)                                                                                 \
    {{&raygem_pose_passes_##isa##_f32, &raygem_pose_passes_##isa##_f64},                           \
     {raygem_six_rays_##isa##_f32, raygem_six_rays_##isa##_f64},                                   \
     {raygem_five_plus_one_##isa##_f32, raygem_five_plus_one_##isa##_f64},                         \
     raygem_linear_poses_##isa##_f64,                                                              \
     raygem_score_poses_##isa##_f64},
static const pose_routines by_isa[] = {RAYGEM_EACH_ISA(ENTRY)};

raygem_error raygem_choose_pose_routines(const pose_routines **routines) {
    size_t isa = 0;
    const raygem_error error = raygem_isa_index(&isa);
    *routines = &by_isa[isa];
    return error;
}
