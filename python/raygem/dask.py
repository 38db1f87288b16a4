"""Many pose problems, spread over Dask workers. Needs the extra: pip install "raygem[dask]".

Dask arrays of matrices need nothing from here: `raygem.nearest` and `raygem.correct` take them.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._pose import estimate_many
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
    threshold_rad: float,
    client: Any = None,
    batch_size: int | None = None,
    **options: Unpack[SearchOptions],
) -> list[PoseResult]:
    """The results of `raygem.relative_poses`, computed by Dask.

    Args:
        problems: n×12 arrays, or `dask.delayed` calls that load them on the workers.
        client: A `distributed.Client`. None takes Dask's current scheduler.
        batch_size: Problems in a task. None chooses by their number.
        threads: For each task; 1 unless given, as Dask already runs a task on each core.
    """
    return _spread("relative", list(problems), threshold_rad, client, batch_size, options)


def absolute_poses(
    problems: Iterable[Any],
    *,
    threshold_rad: float,
    client: Any = None,
    batch_size: int | None = None,
    **options: Unpack[SearchOptions],
) -> list[PoseResult]:
    """The results of `raygem.absolute_poses`, computed as in `relative_poses`."""
    return _spread("absolute", list(problems), threshold_rad, client, batch_size, options)


def _spread(
    kind: Kind,
    problems: list[Any],
    threshold_rad: float,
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
    tasks = [
        solve(kind, problems[first : first + batch_size], threshold_rad, options, first)
        for first in range(0, len(problems), batch_size)
    ]
    return [result for batch in dask.compute(*tasks, scheduler=client) for result in batch]
