/* Prints what the CUDA back end would run on, or what it lacks. */
#include <stdio.h>

#include <raygem/raygem.h>

int main(void) {
    char text[512];
    const raygem_error error = raygem_describe_backend(RAYGEM_BACKEND_CUDA, text, sizeof text);
    puts(text);
    return error != RAYGEM_OK;
}
