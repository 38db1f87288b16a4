/* Points a program at the emulated module before anything else runs. */
#include <stdlib.h>

__attribute__((constructor)) static void choose_module(void) {
    setenv("RAYGEM_CUDA_MODULE", EMULATED_MODULE, 1);
}
