"""How time and memory grow with the rows."""

import subprocess
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from accuracy import best_time
from problems import RIGS, Problem, simulate

import raygem

SAMPLES = 4096


def _peak_bytes(build: Path, problem: Problem) -> int:
    program = str(build / "bin" / "bench_pose_memory")
    command = [program, str(len(problem.rows)), str(problem.threshold_rad)]
    return int(subprocess.check_output(command, input=problem.rows.tobytes()))


def scaling_row(build: Path, row_count: int, random: np.random.Generator) -> dict[str, object]:
    """On stereo with half the matches wrong.

    A hypothesis costs the time of a whole search of 4096 samples, divided by that count.
    """
    problem = simulate(RIGS["stereo"], row_count, 0.5, random)
    rows, threshold_rad = problem.rows, problem.threshold_rad
    estimate = partial(raygem.relative_pose, rows, threshold_rad=threshold_rad, threads=1)
    search = partial(estimate, min_iterations=SAMPLES, max_iterations=SAMPLES)
    search_seconds, estimate_seconds = (
        median(best_time(partial(call, seed=seed))[0] for seed in range(7))
        for call in (search, estimate)
    )
    peak_bytes = _peak_bytes(build, problem)
    return {
        "rows": len(rows),
        "hypothesis_us": 1e6 * search_seconds / SAMPLES,
        "estimate_ms": 1e3 * estimate_seconds,
        "peak_bytes": peak_bytes,
        "peak_bytes_per_row": peak_bytes / len(rows),
    }
