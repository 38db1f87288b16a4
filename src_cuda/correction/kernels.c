#include "kernels.h"

#include "failure.h"

raygem_error raygem_launch_correction(const raygem_correct_job *job, cudaStream_t stream) {
    const char *doing = "to launch the correction";
    RAYGEM_TRY(raygem_check(raygem_make_room_for_marks(job, stream), doing));
    RAYGEM_TRY(raygem_check(raygem_launch_common_route(job, stream), doing));
    return raygem_check(raygem_launch_rare_route(job, stream), doing);
}

raygem_error raygem_load_correction(void) {
    const char *doing = "to load the kernels";
    RAYGEM_TRY(raygem_check(raygem_load_common_route(), doing));
    return raygem_check(raygem_load_rare_route(), doing);
}
