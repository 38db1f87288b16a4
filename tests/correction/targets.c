/* The conformance suite's targets on the CPU: every instruction set that this machine runs. */
#include "conformance/target.h"

const char *target_name(size_t index) { return raygem_available_isa(index); }

raygem_error call_target(size_t index, const call *c) {
    const raygem_error error = raygem_set_isa(raygem_available_isa(index));
    return error != RAYGEM_OK ? error : make_call(c);
}
