"""The estimators' stages, for a loop of your own."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import (
    FLOAT64,
    ArrayInput,
    Doubles,
    as_indices,
    as_reals,
    as_table,
    check_shape,
    leading_shape,
    to_numpy,
)
from ._pose_options import Kind, RunOptions, native_problem
from ._pose_result import POSE, RESULT, PoseResult, read_results

if TYPE_CHECKING:
    from typing_extensions import Unpack

_UNUSED_THRESHOLD_RAD = 1.0  # the library wants a valid one even where nothing is scored


def linear_poses(
    rows: ArrayInput, samples: ArrayInput, *, kind: Kind = "relative", **options: Unpack[RunOptions]
) -> tuple[Doubles, Doubles]:
    """A corrected linear estimate from each sample: rotations (..., 3, 3), translations (..., 3).

    `samples` has shape (..., k): k row indices each, 17 or more. One that fixes no pose gives NaN.
    """
    table = as_table(rows, 12, "rows")
    indices = as_indices(samples, len(table), "samples")
    if indices.ndim == 0:
        raise ValueError("samples must have shape (..., k), not ()")
    *batch, size = indices.shape
    poses = np.empty(batch, POSE)
    problem = native_problem(kind, table, _UNUSED_THRESHOLD_RAD, options, RunOptions)
    _native.linear_poses(problem, indices, math.prod(batch), size, poses)
    return poses["rotation"].copy(), poses["translation"].copy()


def score_poses(
    rows: ArrayInput,
    rotations: ArrayInput,
    translations: ArrayInput,
    *,
    threshold_rad: float,
    kind: Kind = "relative",
    **options: Unpack[RunOptions],
) -> tuple[NDArray[np.intp], Doubles]:
    """For each pose, the count of inliers in front of the cameras, and a cost.

    The cost sums the squared angle in radians over all rows; an outlier counts as the threshold.
    """
    problem = native_problem(kind, as_table(rows, 12, "rows"), threshold_rad, options, RunOptions)
    poses = _pack_poses(rotations, translations, "rotations", "translations")
    inlier_counts, costs = np.empty(poses.shape, np.intp), np.empty(poses.shape)
    _native.score_poses(problem, poses, poses.size, inlier_counts, costs)
    return inlier_counts, costs


def refine_pose(
    rows: ArrayInput,
    rotation: ArrayInput,
    translation: ArrayInput,
    *,
    threshold_rad: float,
    kind: Kind = "relative",
    **options: Unpack[RunOptions],
) -> PoseResult:
    """The estimators' final robust refinement and diagnosis, from a pose of your own."""
    table = as_table(rows, 12, "rows")
    start = _pack_poses(rotation, translation, "rotation", "translation")
    check_shape(start["rotation"].shape, (3, 3), "rotation")
    records, mask = np.zeros(1, RESULT), np.zeros(len(table), np.bool_)
    problem = native_problem(kind, table, threshold_rad, options, RunOptions)
    _native.refine_pose(problem, start, records, mask)
    return read_results(records, [mask])[0]


def _pack_poses(
    rotations: ArrayInput, translations: ArrayInput, rotation_name: str, translation_name: str
) -> NDArray[np.void]:
    turns = as_reals(to_numpy(rotations, rotation_name), FLOAT64, rotation_name)
    shifts = as_reals(to_numpy(translations, translation_name), FLOAT64, translation_name)
    batch = leading_shape(turns.shape, (3, 3), rotation_name)
    check_shape(shifts.shape, (*batch, 3), translation_name)
    poses = np.empty(batch, POSE)
    poses["rotation"], poses["translation"] = turns, shifts
    return poses
