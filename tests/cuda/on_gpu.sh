#!/bin/sh
# Runs a command if there is a GPU, and otherwise says why not and reports a skip.
# usage: on_gpu.sh DESCRIBE_PROGRAM COMMAND...
unset RAYGEM_CUDA_MODULE
"$1" || exit 77
shift
exec "$@"
