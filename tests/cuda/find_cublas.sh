#!/bin/sh
# Lays cuBLAS out as pip does, and checks that `raygem info` finds it. An empty file hides the one
# on the library path of the module.
# usage: find_cublas.sh MODULE CUBLAS PROGRAM [RUNNER...]
set -eu
module=$1 cublas=$2 program=$3
shift 3
unset RAYGEM_CUBLAS VIRTUAL_ENV CONDA_PREFIX CUDA_HOME
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
cd "$root"
packages="an [env]/lib/python3.12/site-packages"
mkdir -p "$packages/raygem/lib" "$packages/nvidia/cublas/lib" elsewhere hidden
touch hidden/libcublas_emulator.so.13
export LD_LIBRARY_PATH="$root/hidden"

cp "$module" "$packages/raygem/lib/libraygem_cuda.so"
export RAYGEM_CUDA_MODULE="$root/$packages/raygem/lib/libraygem_cuda.so"
"$@" "$program" info | grep "^cublas: unavailable: .*RAYGEM_CUBLAS"
cp "$cublas" "$packages/nvidia/cublas/lib/libcublas_emulator.so.12"
"$@" "$program" info | grep "^cublas: /.*/nvidia/cublas/lib/libcublas_emulator.so.12"

cp "$module" elsewhere/libraygem_cuda.so
export RAYGEM_CUDA_MODULE="$root/elsewhere/libraygem_cuda.so"
"$@" "$program" info | grep "^cublas: unavailable"
export VIRTUAL_ENV="$root/an [env]"
"$@" "$program" info | grep "^cublas: /.*/nvidia/cublas/lib/"
RAYGEM_CUBLAS=libm.so.6 "$@" "$program" info | grep "^cublas: unavailable: .*names libm.so.6"
