"""Hands one pose problem, or many, to the library."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Doubles
from ._keypoints import Matches
from ._pose_input import Rows, is_single, read_first_pose, read_quality, read_rows
from ._pose_options import Kind, SearchOptions, native_options
from ._pose_result import POSE, PoseResult

_ROWS_IN_A_GROUP = 1 << 21


def check_entries(entries: Any, count: int, name: str) -> None:
    if not is_single(entries) and len(entries) != count:
        raise ValueError(
            f"{name} must have an entry for each of {count} problems, not {len(entries)}"
        )


class Known(NamedTuple):
    """What the caller knows of one problem, or in sequences of many."""

    threshold_rad: Any
    quality: Any
    first_pose: Any

    def check_count(self, count: int) -> None:
        for name, entries in zip(self._fields, self, strict=True):
            check_entries(entries, count, name)

    def part(self, which: int | slice) -> "Known":
        return Known(*(entries if is_single(entries) else entries[which] for entries in self))

    def covers(self, index: int) -> bool:
        return all(is_single(entries) or index < len(entries) for entries in self)


class Problem(NamedTuple):
    rows: Rows | Matches
    quality: Doubles | None
    first_pose: NDArray[np.void] | None


def read_problem(kind: Kind, rows: object, known: Known, name: str, index: str = "") -> Problem:
    table = read_rows(kind, rows, known.threshold_rad, name, index)
    return with_hints(table, known.quality, known.first_pose, index)


def with_hints(rows: Rows | Matches, quality: object, pose: object, index: str = "") -> Problem:
    return Problem(
        rows,
        None if quality is None else read_quality(quality, rows.row_count, f"quality{index}"),
        None if pose is None else read_first_pose(pose, f"first_pose{index}"),
    )


def estimate_many(
    kind: Kind, problems: Iterable[object], known: Known, options: SearchOptions, first: int = 0
) -> list[PoseResult]:
    """`first` is the index of the first problem, for messages."""
    settings = native_options(options, SearchOptions)
    results = estimate_all(_read_all(kind, iter(problems), known, first), settings)
    if not results:  # the options are still to be checked
        threshold_rad = known.threshold_rad if is_single(known.threshold_rad) else []
        estimate(read_problem(kind, [], Known(threshold_rad, None, None), ""), settings)
    return results


def estimate_all(problems: Iterable[Problem], settings: tuple[object, ...]) -> list[PoseResult]:
    return [result for group in _groups(problems) for result in _estimate_group(group, settings)]


def _read_all(
    kind: Kind, problems: Iterator[object], known: Known, first: int
) -> Iterator[Problem]:
    count = 0
    for count, rows in enumerate(problems, 1):
        if not known.covers(count - 1):
            known.check_count(count + sum(1 for _ in problems))
        own, index = known.part(count - 1), f"[{first + count - 1}]"
        table = read_rows(kind, rows, own.threshold_rad, "problems", index)
        if is_single(own.threshold_rad) and not is_single(known.threshold_rad):
            thresholds = np.full(table.row_count, own.threshold_rad)
            table = read_rows(kind, table.table, thresholds, "", index)
        yield with_hints(table, own.quality, own.first_pose, index)
    known.check_count(count)


def _groups(problems: Iterable[Problem]) -> Iterator[list[Problem]]:
    """The library takes its problems in one array: this bounds the size of that copy."""
    group: list[Problem] = []
    row_count = 0
    for problem in problems:
        if row_count >= _ROWS_IN_A_GROUP:
            yield group
            group, row_count = [], 0
        group.append(problem)
        row_count += problem.rows.row_count
    yield group


def _estimate_group(group: list[Problem], settings: tuple[object, ...]) -> list[PoseResult]:
    """One call takes one kind of row, and qualities for all its problems or for none."""
    alike: dict[tuple[object, bool], list[int]] = {}
    for index, problem in enumerate(group):
        alike.setdefault((problem.rows.batch_key, problem.quality is None), []).append(index)
    results: dict[int, PoseResult] = {}
    for indices in alike.values():
        results.update(
            zip(indices, _estimate_alike([group[i] for i in indices], settings), strict=True)
        )
    return [results[index] for index in range(len(group))]


def _joined(problems: Sequence[Problem]) -> Problem:
    qualities = [problem.quality for problem in problems if problem.quality is not None]
    poses = None
    if any(problem.first_pose is not None for problem in problems):
        none = np.full((), np.nan, POSE)
        poses = np.stack([none if p.first_pose is None else p.first_pose for p in problems])
    parts: list[Any] = [problem.rows for problem in problems]
    return Problem(parts[0].joined(parts), np.concatenate(qualities) if qualities else None, poses)


def _estimator(rows: Rows | Matches) -> Callable[..., Any]:
    return _native.estimate_poses if isinstance(rows, Rows) else _native.rig_poses


def estimate(problem: Problem, settings: tuple[object, ...]) -> PoseResult:
    rows, quality, first_pose = problem
    result: PoseResult = _estimator(rows)(rows, settings, None, 1, quality, first_pose)
    return result


def _estimate_alike(problems: Sequence[Problem], settings: tuple[object, ...]) -> list[PoseResult]:
    if len(problems) == 1:
        return [estimate(problems[0], settings)]
    rows, quality, first_poses = _joined(problems)
    offsets = np.cumsum([0, *(problem.rows.row_count for problem in problems)], dtype=np.uintp)
    return list(_estimator(rows)(rows, settings, offsets, len(problems), quality, first_poses))
