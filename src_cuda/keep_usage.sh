#!/bin/sh
# Runs nvcc, keeps what ptxas says of each kernel in a file, and shows all else.
# usage: keep_usage.sh FILE COMMAND...
file=$1
shift
"$@" 2>"$file"
status=$?
grep -v -e '^ptxas info' -e 'bytes stack frame' "$file" >&2
exit $status
