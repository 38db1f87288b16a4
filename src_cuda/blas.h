/* cuBLAS, loaded at run time: it is half a gigabyte that most calls have no use for. */
#ifndef RAYGEM_CUDA_BLAS_H
#define RAYGEM_CUDA_BLAS_H

#include <cuda_runtime_api.h>

#include <raygem/core.h>

typedef struct cublasContext raygem_blas;

/* Loads the library if it can. Once is enough for the process. */
int raygem_has_blas(void);

/* The file that was loaded, or a failure that says where none was found. */
raygem_error raygem_describe_blas(char *text, size_t size);

/* Makes a handle queue its work on `stream`, having created it on the current device if it was
 * NULL. Close it even after a failure. */
raygem_error raygem_use_blas(cudaStream_t stream, raygem_blas **blas);

/* Takes NULL too. Returns `outcome` if that is a failure. */
raygem_error raygem_close_blas(raygem_blas *blas, raygem_error outcome);

/* Column-major: number (i, j) is numbers[j * stride + i]. */
typedef struct raygem_blas_matrix {
    float *numbers;
    int rows, columns, stride;
} raygem_blas_matrix;

/* Queues product = a b. */
raygem_error raygem_multiply(raygem_blas *blas, raygem_blas_matrix a, raygem_blas_matrix b,
                             raygem_blas_matrix product);

#endif
