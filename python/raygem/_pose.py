"""Robust pose estimation."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ._arrays import ArrayInput
from ._pose_batch import Known, estimate, estimate_many, read_problem
from ._pose_input import PoseInput, Threshold
from ._pose_options import SearchOptions, native_options
from ._pose_result import PoseResult

if TYPE_CHECKING:
    from typing_extensions import Unpack


def relative_pose(
    rays: ArrayInput,
    *,
    threshold_rad: Threshold,
    quality: ArrayInput | None = None,
    first_pose: PoseInput | None = None,
    **options: Unpack[SearchOptions],
) -> PoseResult:
    """The pose rig2_from_rig1 from matched rays, some of which may be wrong.

    Args:
        rays: Shape (n, 12): origin and direction of a ray in frame 1, then of its match in
            frame 2. `Rig.rays` makes them from pixels.
        threshold_rad: The largest angle by which an inlier's rays miss: one number, or one for
            each row, which then also weighs it. `Rig.pair_thresholds_rad` makes them from pixels.
        quality: A number for each row, such as a matcher's score. Higher ones are tried first.
        first_pose: A pose to try first, as (rotation, translation) or an earlier result.
        min_inliers, min_inlier_share: A pose with fewer inliers, or a lesser share of the rows, is
            not worth finding. They let a hopeless problem end sooner.
        seed: One seed gives one result, whatever the thread count.
        threads: At most this many. None or 0 takes OpenMP's default.
        confidence: Of having drawn one sample of inliers only.
        min_iterations, max_iterations: Bounds on the samples drawn.
        backend: "auto", "cpu" or "cuda". The rows are in host memory either way.
        device: The CUDA device's ordinal. None takes the current one.
    """
    problem = read_problem("relative", rays, Known(threshold_rad, quality, first_pose), "rays")
    return estimate(problem, native_options(options, SearchOptions))


def absolute_pose(
    rows: ArrayInput,
    *,
    threshold_rad: Threshold,
    quality: ArrayInput | None = None,
    first_pose: PoseInput | None = None,
    **options: Unpack[SearchOptions],
) -> PoseResult:
    """The pose rig_from_world from known 3D points or lines, and rays that see them.

    A row of 9 numbers is a world point, and a row of 12 is two points of a world line. Both end
    with the origin and direction of a ray in the rig's frame. The options are those of
    `relative_pose`.
    """
    problem = read_problem("absolute", rows, Known(threshold_rad, quality, first_pose), "rows")
    return estimate(problem, native_options(options, SearchOptions))


def relative_poses(
    problems: Iterable[ArrayInput],
    *,
    threshold_rad: Threshold | Sequence[Threshold],
    quality: Sequence[ArrayInput | None] | None = None,
    first_pose: Sequence[PoseInput | None] | None = None,
    **options: Unpack[SearchOptions],
) -> list[PoseResult]:
    """What `relative_pose` gives for each problem, with the problems spread over threads.

    `quality` and `first_pose` have an entry for each problem, and so may `threshold_rad`.
    """
    return estimate_many("relative", problems, Known(threshold_rad, quality, first_pose), options)


def absolute_poses(
    problems: Iterable[ArrayInput],
    *,
    threshold_rad: Threshold | Sequence[Threshold],
    quality: Sequence[ArrayInput | None] | None = None,
    first_pose: Sequence[PoseInput | None] | None = None,
    **options: Unpack[SearchOptions],
) -> list[PoseResult]:
    """What `absolute_pose` gives for each problem, with the arguments of `relative_poses`."""
    return estimate_many("absolute", problems, Known(threshold_rad, quality, first_pose), options)
