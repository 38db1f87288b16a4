"""What the estimator's result means for a group of image pairs."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._arrays import AnyArray, Doubles
from .._pose_result import PoseResult, PoseStatus
from . import _misses
from ._pooling import Pool
from ._verdicts import Settings
from ._watermarks import find_watermark, is_watermark

_STILL = np.eye(4)


class Finding(NamedTuple):
    status: str
    inliers: AnyArray
    pose: PoseResult | None = None

    @property
    def motion(self) -> Doubles:
        """4×4, from the earlier frame to the later."""
        return _STILL if self.pose is None else as_motion(self.pose.rotation, self.pose.translation)


def as_motion(rotation: Doubles, translation: Doubles) -> Doubles:
    motion = _STILL.copy()
    motion[:3, :3], motion[:3, 3] = rotation, translation
    return motion


def within_a_frame(pool: Pool, settings: Settings) -> Finding:
    """Nothing but an image pair's own inliers vouches for it here."""
    inliers = _misses.over_thresholds(pool, _STILL, settings.threshold_px) < 1
    pairs = pool.pair_indices()
    counts = np.bincount(pairs[inliers], minlength=len(pool.bounds))
    return Finding("same_frame", inliers & (counts >= settings.min_inliers)[pairs])


def between_frames(pool: Pool, pose: PoseResult | None, settings: Settings) -> list[Finding]:
    """An ambiguous finding is followed by those that other pairs may choose in its place."""
    if pose is None or pose.status is PoseStatus.TOO_FEW_ROWS:
        return [Finding("too_few_rows", np.zeros(len(pool), np.bool_))]
    if not pose.has_pose or pose.inlier_count < settings.min_inliers:
        if (watermark := find_watermark(pool, settings)) is not None:
            return [Finding("watermark", watermark)]
        return [Finding("no_consensus", np.zeros(len(pool), np.bool_))]

    is_ambiguous = pose.ambiguous and not pose.only_length_differs
    poses = [pose, _other(pool, pose, settings)] if is_ambiguous else [pose]
    candidates = [
        Finding(_status(each), each.inliers, each)
        for each in poses
        if each.inlier_count >= settings.min_inliers
        and not is_watermark(pool, each.inliers, settings)
    ]
    if not candidates:
        return [Finding("watermark", pose.inliers)]
    return [candidates[0]._replace(status="ambiguous"), *candidates] if is_ambiguous else candidates


def without_focal_length(pool: Pool, findings: list[Finding]) -> list[Finding]:
    """What holds if a camera's focal length is free. Nothing, if COLMAP should judge the pair."""
    finding = findings[0]
    if finding.pose is None:
        return findings
    sensors = [pool.sensors[cameras[0]] for cameras in pool.cameras]
    has_matrix = len(pool.bounds) == 2 and not any(each.camera.is_spherical() for each in sensors)
    is_general = finding.status == "scale_unobservable"
    return [finding._replace(status="uncalibrated")] if is_general and has_matrix else []


def _status(pose: PoseResult) -> str:
    if pose.pure_turn:
        return "pure_rotation"
    if pose.only_length_differs and pose.status is PoseStatus.OK:
        return "scale_unobservable"
    return pose.status.value


def _other(pool: Pool, pose: PoseResult, settings: Settings) -> PoseResult:
    """The result with its two poses exchanged. How well the second is fixed, nothing says."""
    rotation, translation = pose.other_rotation, pose.other_translation
    assert rotation is not None
    assert translation is not None
    motion = as_motion(rotation, translation)
    inliers = _misses.over_thresholds(pool, motion, settings.threshold_px) < 1
    is_still = np.allclose(motion, _STILL, rtol=0, atol=1e-12)
    return replace(
        pose,
        status=PoseStatus.NO_MOTION if is_still else PoseStatus.SCALE_UNOBSERVABLE,
        rotation=rotation,
        translation=translation,
        inliers=inliers,
        inlier_count=int(np.count_nonzero(inliers)),
        essential=np.full((6, 6), np.nan),
        covariance=np.full((6, 6), np.nan),
        other_rotation=pose.rotation,
        other_translation=pose.translation,
        pure_turn=False,
    )
