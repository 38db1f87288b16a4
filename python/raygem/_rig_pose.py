"""Poses from pixels. The library does it all, unless pycolmap or PoseLib must make some rays."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from ._keypoints import Keypoints, Matches, unproject
from ._pose_batch import Problem, check_entries, estimate, estimate_all
from ._pose_input import is_single, read_rows
from ._pose_options import SearchOptions, native_options
from ._pose_result import PoseResult
from ._valid_rows import ValidRows, valid_rows


def each_problem(arrays: dict[str, Any], others: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
    """For each problem: its entry of every argument, and what follows their names in a message.

    One of the `others` may also be a single value for all problems.
    """
    columns = {}
    for name, entries in arrays.items():
        if not isinstance(entries, Iterable):
            raise TypeError(f"{name} must be a list with an array for each problem")
        columns[name] = list(entries)
    count = len(next(iter(columns.values())))
    for name, entries in others.items():
        columns[name] = [entries] * count if is_single(entries) else entries
    for name, entries in columns.items():
        check_entries(entries, count, name)
    return zip(*columns.values(), (f"[{index}]" for index in range(count)), strict=True)


def solve(problems: Iterable[Problem], options: SearchOptions, has_peers: bool) -> list[PoseResult]:
    settings = native_options(options, SearchOptions)
    if has_peers:
        results = _solve_from_rays(list(problems), options)
    else:
        results = estimate_all(problems, settings)
    if not results:  # the options are still to be checked
        estimate(Problem(read_rows("relative", [], 1.0, ""), None, None), settings)
    return results


def solve_one(problem: Problem, options: SearchOptions, has_peers: bool) -> PoseResult:
    if has_peers:
        return _solve_from_rays([problem], options)[0]
    return estimate(problem, native_options(options, SearchOptions))


def _solve_from_rays(problems: list[Problem], options: SearchOptions) -> list[PoseResult]:
    in_rays = [_in_rays(problem) for problem in problems]
    found = estimate_all((each for each, _ in in_rays), native_options(options, SearchOptions))
    results = []
    for result, (problem, valid) in zip(found, in_rays, strict=True):
        # The share is one of all matches, also of those without a ray.
        needed = (options.get("min_inlier_share") or 0) * len(valid.is_kept) * (1 - 1e-12)
        if 0 < result.inlier_count < needed:
            stricter = {**options, "min_inliers": math.ceil(needed)}
            result = estimate(problem, native_options(stricter, SearchOptions))
        results.append(valid.by_match(result))
    return results


def _in_rays(problem: Problem) -> tuple[Problem, ValidRows]:
    assert isinstance(problem.rows, Matches)
    _, known, seen, _, threshold_px = problem.rows
    valid = valid_rows(
        unproject(known, threshold_px) if isinstance(known, Keypoints) else known,
        unproject(seen, threshold_px),
    )
    rows = read_rows(valid.kind, valid.table, valid.thresholds_rad, "rays")
    quality = None if problem.quality is None else problem.quality[valid.is_kept]
    return Problem(rows, quality, problem.first_pose), valid
