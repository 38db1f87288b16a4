"""Solved share, error and time of each method on each set."""

import math
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from statistics import mean, median
from typing import TypeVar

import numpy as np
from methods import Method
from problems import Array, Pose, Problem, ProblemSet

Result = TypeVar("Result")


@dataclass(frozen=True)
class Outcome:
    seconds: float
    solved: bool = False
    rotation_deg: float = math.inf
    translation_share: float = math.inf


def best_time(call: Callable[[], Result]) -> tuple[float, Result]:
    """The least of three runs; of fewer once they have taken 30 ms."""
    times: list[float] = []
    while len(times) < 3 and sum(times) < 0.03:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def _fitting_rows(problem: Problem, pose: Pose) -> Array:
    """1 for the ray pairs whose Sampson angle is under the threshold, wherever they meet."""
    origin1, direction1, origin2, second = np.hsplit(problem.rows, 4)
    first = direction1 @ pose[0].T
    baseline = origin1 @ pose[0].T + pose[1] - origin2
    residual = np.einsum("ni,ni->n", baseline, np.cross(first, second))
    slopes = (
        np.cross(first, np.cross(second, baseline)),
        np.cross(second, np.cross(first, baseline)),
    )
    limit = problem.threshold_rad * np.linalg.norm(np.hstack(slopes), axis=1)
    return np.asarray(abs(residual) < limit, dtype=np.float64)


def judge(kind: str, problem: Problem, seconds: float, pose: Pose | None) -> Outcome:
    """Solved: within 1° in rotation and 10° in heading, keeping 90% of the true ray pairs."""
    if pose is None or not np.isfinite(np.append(*pose)).all():
        return Outcome(seconds)
    (rotation, translation), (true_rotation, true_translation) = pose, problem.truth
    chord = float(np.linalg.norm(rotation - true_rotation)) / math.sqrt(8)
    degrees = 2 * math.degrees(math.asin(min(chord, 1)))
    sideways = float(np.linalg.norm(np.cross(translation, true_translation)))
    solved = degrees < 1 and sideways < math.tan(math.radians(10)) * translation @ true_translation
    if solved and kind == "relative":
        expected = _fitting_rows(problem, problem.truth)
        solved = _fitting_rows(problem, pose) @ expected >= 0.9 * expected.sum()
    shift = np.linalg.norm(translation - true_translation) / np.linalg.norm(true_translation)
    return Outcome(seconds, bool(solved), degrees, float(shift))


def _run(
    cases: ProblemSet, methods: Mapping[str, Method], budget_seconds: float
) -> dict[str, list[Outcome]]:
    """Methods take turns on each problem, so that a busy spell slows them alike."""
    outcomes: dict[str, list[Outcome]] = {name: [] for name in methods}
    for problem in cases.problems:
        for name, method in methods.items():
            if sum(outcome.seconds for outcome in outcomes[name]) > budget_seconds:
                continue
            if call := method(cases.kind, problem):
                outcomes[name].append(judge(cases.kind, problem, *best_time(call)))
    return {name: found for name, found in outcomes.items() if found}


def accuracy_rows(
    cases: ProblemSet, methods: Mapping[str, Method], budget_seconds: float
) -> Iterator[dict[str, object]]:
    """A method that uses up its budget stops early: see the column `problems`."""
    outcomes = _run(cases, methods, budget_seconds)
    times = {name: median(each.seconds for each in found) for name, found in outcomes.items()}
    for name, found in outcomes.items():
        yield {
            "set": cases.name,
            "kind": cases.kind,
            "source": cases.source,
            "wrong_percent": cases.wrong_percent,
            "method": name,
            "problems": len(found),
            "solved_share": mean(float(each.solved) for each in found),
            "median_rotation_deg": median(each.rotation_deg for each in found),
            "median_translation_share": median(each.translation_share for each in found),
            "median_time_ms": 1e3 * times[name],
            "time_over_poselib": times[name] / times["poselib"] if "poselib" in times else "",
        }
