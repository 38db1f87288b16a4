"""Robust pose estimation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

import numpy as np

from . import _native
from ._arrays import ArrayInput, Doubles, as_table
from ._pose_options import Kind, SearchOptions, native_problem
from ._pose_result import RESULT, PoseResult, read_results

if TYPE_CHECKING:
    from typing_extensions import Unpack

_ROWS_IN_A_GROUP = 1 << 21


def relative_pose(
    rays: ArrayInput, *, threshold_rad: float, **options: Unpack[SearchOptions]
) -> PoseResult:
    """The pose rig2_from_rig1 from matched rays, some of which may be wrong.

    Args:
        rays: Shape (n, 12): origin and direction of a ray in frame 1, then of its match in
            frame 2. `Rig.rays` makes them from pixels.
        threshold_rad: The largest angle by which an inlier's rays miss: pixels / focal length.
        seed: One seed gives one result, whatever the thread count.
        threads: At most this many. None or 0 takes OpenMP's default.
        confidence: Of having drawn one sample of inliers only.
        min_iterations, max_iterations: Bounds on the samples drawn.
        backend: "auto", "cpu" or "cuda". The rows are in host memory either way.
        device: The CUDA device's ordinal. None takes the current one.
    """
    return _estimate("relative", [as_table(rays, 12, "rays")], threshold_rad, options)[0]


def absolute_pose(
    rows: ArrayInput, *, threshold_rad: float, **options: Unpack[SearchOptions]
) -> PoseResult:
    """The pose rig_from_world from known 3D lines and rays that meet them.

    Each of the n rows has 12 numbers: two points of a world line, then origin and direction of a
    ray in the rig's frame. The options are those of `relative_pose`.
    """
    return _estimate("absolute", [as_table(rows, 12, "rows")], threshold_rad, options)[0]


def relative_poses(
    problems: Iterable[ArrayInput], *, threshold_rad: float, **options: Unpack[SearchOptions]
) -> list[PoseResult]:
    """What `relative_pose` gives for each problem, with the problems spread over threads."""
    return estimate_many("relative", problems, threshold_rad, options)


def absolute_poses(
    problems: Iterable[ArrayInput], *, threshold_rad: float, **options: Unpack[SearchOptions]
) -> list[PoseResult]:
    """What `absolute_pose` gives for each problem, with the problems spread over threads."""
    return estimate_many("absolute", problems, threshold_rad, options)


def estimate_many(
    kind: Kind,
    problems: Iterable[ArrayInput],
    threshold_rad: float,
    options: SearchOptions,
    first_index: int = 0,
) -> list[PoseResult]:
    tables = (as_table(rows, 12, f"problems[{i}]") for i, rows in enumerate(problems, first_index))
    results = []
    for group in _groups(tables):
        results += _estimate(kind, group, threshold_rad, options)
    return results


def _groups(tables: Iterable[Doubles]) -> Iterator[list[Doubles]]:
    """The library takes its problems in one array: this bounds the size of that copy."""
    group: list[Doubles] = []
    row_count = 0
    for table in tables:
        if row_count >= _ROWS_IN_A_GROUP:
            yield group
            group, row_count = [], 0
        group.append(table)
        row_count += len(table)
    yield group


def _estimate(
    kind: Kind, tables: list[Doubles], threshold_rad: float, options: SearchOptions
) -> list[PoseResult]:
    rows = tables[0] if len(tables) == 1 else np.concatenate([np.empty((0, 12)), *tables])
    offsets = list(accumulate(map(len, tables), initial=0))
    records = np.zeros(len(tables), RESULT)
    mask = np.zeros(len(rows), np.bool_)
    problem = native_problem(kind, rows, threshold_rad, options, SearchOptions)
    _native.estimate_poses(problem, np.array(offsets, np.uintp), len(tables), records, mask)
    return read_results(records, [mask[begin:end] for begin, end in pairwise(offsets)])
