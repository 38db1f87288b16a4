"""What the Python binding adds to the C library's time, on one thread. Prints CSV.

The library's own time is that of the same call made through ctypes, less that of a ctypes call
which does no work. Each figure is the least CPU time of many runs, taken in turns.
"""

import argparse
import csv
import ctypes
import sys
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import raygem

LIBRARY = ctypes.CDLL(str(Path(raygem.__file__).parent / "lib/libraygem.so.1"))


class Options(ctypes.Structure):
    """The start of raygem_correct_options, and room for the rest."""

    _fields_ = (
        ("struct_size", ctypes.c_size_t),
        ("backend", ctypes.c_int),
        ("threads", ctypes.c_int),
        ("rest", ctypes.c_uint64 * 5),
    )


def noisy_matrices(count: int) -> NDArray[Any]:
    rng = np.random.default_rng(0)
    poses = raygem.correct(rng.normal(size=(min(count, 4096), 6, 6)))
    exact = raygem.matrix_from_pose(poses.rotation, rng.normal(size=poses.translation.shape))
    return np.resize(exact + rng.normal(scale=0.1, size=exact.shape), (count, 6, 6))


def direct_call(a: NDArray[Any], results: list[NDArray[Any]] | None) -> Callable[[], int]:
    """raygem_correct_f64 into these arrays. With None, raygem_version, which ignores them."""
    options = Options()
    LIBRARY.raygem_init_correct_options(ctypes.byref(options), ctypes.sizeof(options))
    options.threads = 1
    outputs = (ctypes.c_size_t * 9)(9 * 8, *(result.ctypes.data for result in results or []))
    count = ctypes.c_size_t(a.size // 36)
    arguments = (ctypes.c_void_p(a.ctypes.data), None, count, outputs, ctypes.byref(options))
    function = LIBRARY.raygem_correct_f64 if results else LIBRARY.raygem_version
    return lambda: int(function(*arguments))


def best_times_us(calls: list[Callable[[], object]], repeats: int, rounds: int) -> list[float]:
    times = [
        [timeit.timeit(call, timer=time.thread_time, number=repeats) for call in calls]
        for _ in range(rounds)
    ]
    return [1e6 * min(column) / repeats for column in zip(*times, strict=True)]


def measure(count: int, rounds: int) -> list[list[object]]:
    a = noisy_matrices(count)
    kept = raygem.correct(a, threads=1)
    out, everything = kept.matrix, [getattr(kept, name) for name in kept.__dataclass_fields__]
    if direct_call(a, everything)() != 0:
        raise SystemExit("the library refused the direct call")

    def into_new(arrays: list[NDArray[Any]]) -> Callable[[], object]:
        """A large new array costs a C caller the same page faults. A small one is our overhead."""
        if count == 1:
            return direct_call(a, arrays)

        def call() -> None:
            fresh = [np.empty_like(array) for array in arrays]
            direct_call(a, fresh)()

        return call

    cases = {
        "nearest(a, out=out)": (
            lambda: raygem.nearest(a, out=out, threads=1),
            direct_call(a, [out]),
        ),
        "nearest(a)": (lambda: raygem.nearest(a, threads=1), into_new([out])),
        "correct(a)": (lambda: raygem.correct(a, threads=1), into_new(everything)),
    }
    rows: list[list[object]] = []
    for name, calls in cases.items():
        repeats, turns = (100, 30 * rounds) if count == 1 else (1, rounds)
        python, direct, idle = best_times_us([*calls, direct_call(a, None)], repeats, turns)
        library = direct - idle
        figures = (python, library, python - library, 100 * (python / library - 1))
        rows.append([name, count, *(f"{figure:.2f}" for figure in figures)])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a small batch and few runs")
    quick = parser.parse_args().quick
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["call", "matrices", "python_us", "c_us", "overhead_us", "overhead_percent"])
    for count in (1, 1 << (14 if quick else 20)):
        table.writerows(measure(count, rounds=3 if quick else 12))


if __name__ == "__main__":
    main()
