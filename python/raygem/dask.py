"""Many pose problems, spread over Dask workers. Needs the extra: pip install "raygem[dask]".

Dask arrays of matrices need nothing from here: `raygem.nearest` and `raygem.correct` take them.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from ._pose_batch import Known, estimate_many
from ._pose_options import Kind, SearchOptions
from ._pose_result import PoseResult

try:
    import dask
except ModuleNotFoundError as error:
    raise ModuleNotFoundError('raygem.dask needs Dask: pip install "raygem[dask]"') from error

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["absolute_poses", "relative_poses"]

# A task costs the scheduler about a millisecond, and a problem takes about as long.
_LARGEST_BATCH = 256
_TASKS_TO_AIM_FOR = 128


def relative_poses(
    problems: Iterable[Any],
    *,
    threshold_rad: float | Sequence[Any],
    client: Any = None,
    batch_size: int | None = None,
    quality: Sequence[Any] | None = None,
    first_pose: Sequence[Any] | None = None,
    **options: Unpack[SearchOptions],
) -> list[PoseResult]:
    """The results of `raygem.relative_poses`, computed by Dask.

    Args:
        problems: Arrays of rows, or `dask.delayed` calls that load them on the workers. The entries
            of `threshold_rad`, `quality` and `first_pose` may be delayed too.
        client: A `distributed.Client`. None takes Dask's current scheduler.
        batch_size: Problems in a task. None chooses by their number.
        threads: For each task; 1 unless given, as Dask already runs a task on each core.
    """
    known = Known(threshold_rad, quality, first_pose)
    return _spread("relative", list(problems), known, client, batch_size, options)


def absolute_poses(
    problems: Iterable[Any],
    *,
    threshold_rad: float | Sequence[Any],
    client: Any = None,
    batch_size: int | None = None,
    quality: Sequence[Any] | None = None,
    first_pose: Sequence[Any] | None = None,
    **options: Unpack[SearchOptions],
) -> list[PoseResult]:
    """The results of `raygem.absolute_poses`, computed as in `relative_poses`."""
    known = Known(threshold_rad, quality, first_pose)
    return _spread("absolute", list(problems), known, client, batch_size, options)


def _spread(
    kind: Kind,
    problems: list[Any],
    known: Known,
    client: Any,
    batch_size: int | None,
    options: SearchOptions,
) -> list[PoseResult]:
    if batch_size is None:
        batch_size = min(math.ceil(len(problems) / _TASKS_TO_AIM_FOR), _LARGEST_BATCH) or 1
    if batch_size < 1:
        raise ValueError(f"batch_size must be at least 1, not {batch_size}")
    options["threads"] = options.get("threads") or 1
    solve = dask.delayed(estimate_many)
    known.check_count(len(problems))
    parts = [slice(first, first + batch_size) for first in range(0, len(problems), batch_size)]
    tasks = [solve(kind, problems[part], known.part(part), options, part.start) for part in parts]
    return [result for batch in dask.compute(*tasks, scheduler=client) for result in batch]
