"""The estimators, by the kinds of scenes.py."""

import pytest

import raygem
from scenes import THRESHOLD_RAD

each_kind = pytest.mark.parametrize("kind", ["relative", "absolute", "points"])


def stage_kind(kind):
    return "relative" if kind == "relative" else "absolute"


def solve(rows, kind="relative", **options):
    estimate = raygem.relative_pose if kind == "relative" else raygem.absolute_pose
    return estimate(rows, **{"threshold_rad": THRESHOLD_RAD} | options)


def solve_many(problems, kind="relative", **options):
    estimate = raygem.relative_poses if kind == "relative" else raygem.absolute_poses
    return estimate(problems, **{"threshold_rad": THRESHOLD_RAD} | options)


def prepare(rows, kind="relative", **options):
    options = {"threshold_rad": THRESHOLD_RAD, "kind": stage_kind(kind)} | options
    return raygem.PoseProblem(rows, **options)
