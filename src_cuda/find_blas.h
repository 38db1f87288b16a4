/* Where cuBLAS may be. */
#ifndef RAYGEM_CUDA_FIND_BLAS_H
#define RAYGEM_CUDA_FIND_BLAS_H

#include <raygem/core.h>

/* What dlopen() gave for the first that loads, or NULL. */
void *raygem_find_blas(void);

/* The failure that says where none was found. */
raygem_error raygem_explain_missing_blas(void);

#endif
