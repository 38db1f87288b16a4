#include "blas.h"

#include <dlfcn.h>
#include <link.h>
#include <pthread.h>
#include <stdio.h>

#include "failure.h"
#include "find_blas.h"

/* From cublas_api.h, which a build then need not have. */
enum { BLAS_SUCCESS = 0, BLAS_ALLOC_FAILED = 3, BLAS_NO_TRANSPOSE = 0, BLAS_PEDANTIC_MATH = 2 };

static struct {
    int (*create)(raygem_blas **blas);
    int (*destroy)(raygem_blas *blas);
    int (*set_stream)(raygem_blas *blas, cudaStream_t stream);
    int (*set_math_mode)(raygem_blas *blas, int mode);
    int (*sgemm)(raygem_blas *blas, int transpose_a, int transpose_b, int m, int n, int k,
                 const float *alpha, const float *a, int lda, const float *b, int ldb,
                 const float *beta, float *c, int ldc);
    const char *(*status_text)(int status);
} cublas;
static void *library;
static int is_loaded;

static void load(void) {
    library = raygem_find_blas();
    is_loaded = library != NULL && (cublas.create = dlsym(library, "cublasCreate_v2")) &&
                (cublas.destroy = dlsym(library, "cublasDestroy_v2")) &&
                (cublas.set_stream = dlsym(library, "cublasSetStream_v2")) &&
                (cublas.set_math_mode = dlsym(library, "cublasSetMathMode")) &&
                (cublas.sgemm = dlsym(library, "cublasSgemm_v2")) &&
                (cublas.status_text = dlsym(library, "cublasGetStatusString"));
}

int raygem_has_blas(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return is_loaded;
}

raygem_error raygem_describe_blas(char *text, size_t size) {
    struct link_map *file;
    if (!raygem_has_blas() || dlinfo(library, RTLD_DI_LINKMAP, &file) != 0) {
        return raygem_explain_missing_blas();
    }
    snprintf(text, size, "%s", file->l_name);
    return RAYGEM_OK;
}

static raygem_error check(int status, const char *doing) {
    if (status == BLAS_SUCCESS) {
        return RAYGEM_OK;
    }
    return raygem_fail(status == BLAS_ALLOC_FAILED ? RAYGEM_ERROR_MEMORY : RAYGEM_ERROR_DEVICE,
                       "cuBLAS failed %s: %s", doing, cublas.status_text(status));
}

raygem_error raygem_use_blas(cudaStream_t stream, raygem_blas **blas) {
    if (*blas == NULL) {
        raygem_blas *created;
        RAYGEM_TRY(check(cublas.create(&created), "to start"));
        *blas = created;
    }
    RAYGEM_TRY(check(cublas.set_stream(*blas, stream), "to take a stream"));
    /* The screen's slack assumes full floats, never a tensor core's shorter ones. */
    return check(cublas.set_math_mode(*blas, BLAS_PEDANTIC_MATH), "to set its precision");
}

raygem_error raygem_close_blas(raygem_blas *blas, raygem_error outcome) {
    const int status = blas != NULL ? cublas.destroy(blas) : BLAS_SUCCESS;
    return outcome != RAYGEM_OK ? outcome : check(status, "to close");
}

raygem_error raygem_multiply(raygem_blas *blas, raygem_blas_matrix a, raygem_blas_matrix b,
                             raygem_blas_matrix product) {
    const float one = 1;
    const float zero = 0;
    return check(cublas.sgemm(blas, BLAS_NO_TRANSPOSE, BLAS_NO_TRANSPOSE, product.rows,
                              product.columns, a.columns, &one, a.numbers, a.stride, b.numbers,
                              b.stride, &zero, product.numbers, product.stride),
                 "to multiply");
}
