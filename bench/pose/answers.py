"""raygem as the benchmarks and the tests of trust call it."""

from typing import Any

from families import Answer
from problems import Problem

import raygem


def estimate(problem: Problem, **options: Any) -> raygem.PoseResult:
    call = raygem.relative_pose if problem.kind == "relative" else raygem.absolute_pose
    return call(problem.rows, threshold_rad=problem.threshold_rad, threads=1, **options)


def answer_of(result: raygem.PoseResult) -> Answer | None:
    if not result.has_pose:
        return None
    return Answer(
        (result.rotation, result.translation),
        has_length=result.status != "scale_unobservable",
        is_ok=result.status == "ok",
        is_ambiguous=result.ambiguous,
        covariance=result.covariance,
    )
