"""What raygem gains from a caller's qualities, first pose and least count of inliers."""

from collections.abc import Iterator
from functools import partial
from statistics import mean, median
from typing import Any

import numpy as np
from accuracy import best_time, judge
from answers import answer_of, estimate
from problems import RIGS, Problem, simulate, simulate_points, turn

import raygem

ROWS = 1000


def _hints(problem: Problem, random: np.random.Generator) -> dict[str, dict[str, Any]]:
    """An informative quality is normal, and two deviations higher for an inlier."""
    kind: Any = "relative" if problem.kind == "relative" else "absolute"
    prepared = raygem.PoseProblem(problem.rows, threshold_rad=problem.threshold_rad, kind=kind)
    noise = random.normal(size=len(prepared))
    rotation, translation = problem.truth
    nudge = turn(random.normal(size=3), 0.1)
    return {
        "nothing": {},
        "informative qualities": {"quality": noise + 2 * prepared.inliers(rotation, translation)},
        "useless qualities": {"quality": noise},
        "a first pose, 0.1° off": {"first_pose": (nudge @ rotation, nudge @ translation)},
    }


def _hopeless_hints(_: Problem, __: np.random.Generator) -> dict[str, dict[str, Any]]:
    return {
        "nothing": {},
        f"min_inliers={ROWS // 10}": {"min_inliers": ROWS // 10},
        f"min_inliers={ROWS // 4}": {"min_inliers": ROWS // 4},
        "min_inlier_share=0.5": {"min_inlier_share": 0.5},
    }


def knowledge_rows(count: int, random: np.random.Generator) -> Iterator[dict[str, object]]:
    for kind, make in (("ray pairs", simulate), ("points", simulate_points)):
        for percent, hints, problems in (
            (85, _hints, count),
            (100, _hopeless_hints, count // 5 + 1),
        ):
            found: dict[str, list[tuple[float, bool]]] = {}
            for _ in range(problems):
                problem = make(RIGS["quad_same_camera"], ROWS, percent / 100, random)
                for name, options in hints(problem, random).items():
                    seconds, result = best_time(partial(estimate, problem, **options))
                    answer = answer_of(result)
                    is_right = (
                        judge(problem, seconds, answer).solved if percent < 100 else not answer
                    )
                    found.setdefault(name, []).append((seconds, is_right))
            times = {name: median(s for s, _ in outcomes) for name, outcomes in found.items()}
            for name, outcomes in found.items():
                yield {
                    "rows": f"{kind}, {percent}% wrong",
                    "given": name,
                    "median_time_ms": 1e3 * times[name],
                    "speedup": times["nothing"] / times[name],
                    "right_percent": 100 * mean(float(is_right) for _, is_right in outcomes),
                }
