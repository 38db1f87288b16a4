/* The part of cuBLAS that raygem uses. Each function makes a runtime call, so that it can fail. */
#include <stdlib.h>

#include <emulator.h>

enum { SUCCESS = 0, INVALID_VALUE = 7, EXECUTION_FAILED = 13, PEDANTIC_MATH = 2 };

typedef struct cublasContext {
    void *workspace;
    int device, math_mode;
    cudaStream_t stream;
} handle;

typedef struct product {
    size_t m, n, k, lda, ldb, ldc;
    const float *a, *b;
    float *c;
    float alpha;
} product;

static int status_of(cudaError_t error) {
    return error == cudaSuccess ? SUCCESS : EXECUTION_FAILED;
}

/* A handle serves only the device that it was made on. */
static int check_device(const handle *h) {
    int device;
    return cudaGetDevice(&device) == cudaSuccess && device == h->device ? SUCCESS
                                                                        : EXECUTION_FAILED;
}

static void multiply(const void *context) {
    const product *p = context;
    for (size_t column = 0; column < p->n; column++) {
        for (size_t row = 0; row < p->m; row++) {
            float sum = 0;
            for (size_t i = 0; i < p->k; i++) {
                sum += p->a[i * p->lda + row] * p->b[column * p->ldb + i];
            }
            p->c[column * p->ldc + row] = p->alpha * sum;
        }
    }
}

#pragma GCC visibility push(default)

int cublasCreate_v2(handle **created) {
    handle h = {0};
    if (cudaGetDevice(&h.device) != cudaSuccess || cudaMalloc(&h.workspace, 1) != cudaSuccess) {
        return EXECUTION_FAILED;
    }
    *created = malloc(sizeof h);
    **created = h;
    return SUCCESS;
}

int cublasDestroy_v2(handle *h) {
    const cudaError_t error = cudaFree(h->workspace);
    free(h);
    return status_of(error);
}

int cublasSetStream_v2(handle *h, cudaStream_t stream) {
    h->stream = stream;
    return check_device(h);
}

int cublasSetMathMode(handle *h, int mode) {
    h->math_mode = mode;
    return check_device(h);
}

/* Only without transposes, with beta = 0, and in full precision. */
int cublasSgemm_v2(handle *h, int transpose_a, int transpose_b, int m, int n, int k,
                   const float *alpha, const float *a, int lda, const float *b, int ldb,
                   const float *beta, float *c, int ldc) {
    if (transpose_a != 0 || transpose_b != 0 || *beta != 0 || h->math_mode != PEDANTIC_MATH ||
        m < 1 || n < 1 || k < 1 || lda < m || ldb < k || ldc < m) {
        return INVALID_VALUE;
    }
    product p = {m, n, k, lda, ldb, ldc, a, b, NULL, *alpha};
    p.c = c;
    const int status = check_device(h);
    return status != SUCCESS ? status
                             : status_of(emulator_queue(multiply, &p, sizeof p, h->stream));
}

const char *cublasGetStatusString(int status) {
    return status == INVALID_VALUE ? "invalid value" : "unknown error";
}

#pragma GCC visibility pop
