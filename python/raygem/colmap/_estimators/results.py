"""Our results as the dictionaries that pycolmap's estimators return."""

from typing import Any, TypeAlias

import numpy as np
import pycolmap

from ..._arrays import Doubles
from ..._pose_result import PoseResult
from ..._pose_stages import refine_pose
from ..._valid_rows import ValidRows

Estimate: TypeAlias = dict[str, Any]

# COLMAP's covariance is in the tangent space of Ceres's quaternions, and then of the translation.
# Its step d turns R from the left as our w does, but by the angle 2 |d|.
_TO_TANGENT = np.diag([0.5, 0.5, 0.5, 1, 1, 1])


def _rigid(rotation: Doubles, translation: Doubles) -> Any:
    return pycolmap.Rigid3d(pycolmap.Rotation3d(rotation), translation)


def _judgement_of(result: PoseResult) -> Estimate:
    """The keys that pycolmap lacks. hloc pickles them, so they hold no type of ours."""
    rotation, translation = result.other_rotation, result.other_translation
    return {
        "status": result.status.value,
        "usable": result.usable,
        "ambiguous": result.ambiguous,
        "other_pose": (
            None if rotation is None or translation is None else _rigid(rotation, translation)
        ),
        "covariance": _TO_TANGENT @ result.covariance @ _TO_TANGENT,
    }


def estimate_of(result: PoseResult, pose_key: str) -> Estimate | None:
    if not result.has_pose:
        return None
    return {
        pose_key: _rigid(result.rotation, result.translation),
        "num_inliers": result.inlier_count,
        "inlier_mask": result.inliers,
        **_judgement_of(result),
    }


def with_judgement(theirs: Estimate | None, pose_key: str, rows: ValidRows) -> Estimate | None:
    """pycolmap's own result, with our keys added for its pose."""
    if theirs is None:
        return None
    pose = theirs[pose_key]
    result = refine_pose(
        rows.table,
        pose.rotation.matrix(),
        pose.translation,
        threshold_rad=rows.thresholds_rad,
        kind=rows.kind,
    )
    return _judgement_of(result) | theirs
