#!/bin/sh
# Lays the files out as each kind of installation does, and checks that the module is found.
# usage: find_module.sh MODULE LIBRARY SHARED_PROGRAM STATIC_PROGRAM [RUNNER...]
set -eu
module=$1 library=$2 shared=$3 static=$4
shift 4
unset RAYGEM_CUDA_MODULE
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
cd "$root"
mkdir -p "a prefix/bin" "a prefix/lib" package flat links

cp "$static" "a prefix/bin/program"
cp "$module" "a prefix/lib/libraygem_cuda.so"
ln -s "$root/a prefix/bin/program" links/program
"$@" links/program | grep "emulated device"

cp "$static" flat/program
cp "$module" flat/libraygem_cuda.so
"$@" flat/program | grep "emulated device"

# This program looks for its library in ./package.
cp "$shared" program
cp -L "$library" package/
"$@" ./program | grep "no CUDA module.*/package/"
cp "$module" package/libraygem_cuda.so
"$@" ./program | grep "emulated device"
