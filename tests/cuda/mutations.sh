#!/bin/sh
# The conformance suite must pass on the mutant module as it is, and fail with each fault switched on.
# usage: mutations.sh COMMAND...
set -eu
RAYGEM_MUTATION='' "$@"
for fault in dropped_load_barrier dropped_store_barrier dropped_stream_wait long_tail short_tail; do
    if report=$(RAYGEM_MUTATION=$fault "$@" 2>&1); then
        echo "$fault was not caught"
        exit 1
    fi
    printf '%s is caught: ' "$fault"
    echo "$report" | grep -m 1 'FAIL'
done
