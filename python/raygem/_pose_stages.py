"""The stages of `PoseProblem`, for rows that are used once."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import ArrayInput, Doubles
from ._pose_input import UNUSED_THRESHOLD_RAD, Threshold, pack_pose, read_rows
from ._pose_options import Kind, RunOptions, native_options
from ._pose_problem import PoseProblem
from ._pose_result import PoseResult

if TYPE_CHECKING:
    from typing_extensions import Unpack


def linear_poses(
    rows: ArrayInput, samples: ArrayInput, *, kind: Kind = "relative", **options: Unpack[RunOptions]
) -> tuple[Doubles, Doubles]:
    """See `PoseProblem.linear_poses`."""
    problem = PoseProblem(rows, threshold_rad=UNUSED_THRESHOLD_RAD, kind=kind, **options)
    return problem.linear_poses(samples)


def score_poses(
    rows: ArrayInput,
    rotations: ArrayInput,
    translations: ArrayInput,
    *,
    threshold_rad: Threshold,
    kind: Kind = "relative",
    **options: Unpack[RunOptions],
) -> tuple[NDArray[np.intp], Doubles]:
    """See `PoseProblem.score_poses`."""
    problem = PoseProblem(rows, threshold_rad=threshold_rad, kind=kind, **options)
    return problem.score_poses(rotations, translations)


def refine_pose(
    rows: ArrayInput,
    rotation: ArrayInput,
    translation: ArrayInput,
    *,
    threshold_rad: Threshold,
    kind: Kind = "relative",
    **options: Unpack[RunOptions],
) -> PoseResult:
    """See `PoseProblem.refine_pose`. Here an invalid row is a status, as for the estimators."""
    given = read_rows(kind, rows, threshold_rad, "rows")
    start = pack_pose(rotation, translation)
    return _native.refine_pose(given, native_options(options, RunOptions), start)
