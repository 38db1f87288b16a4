"""Judges a batch. It needs nothing but the batch, so any thread or Dask worker may run it."""

from itertools import pairwise

import numpy as np

from .._arrays import AnyArray, Doubles
from .._pose import relative_poses
from .._pose_result import PoseResult, PoseStatus
from . import _misses
from ._batches import Batch, Group
from ._delegate import delegate
from ._geometries import Claim, add_poses, rejected, with_inliers
from ._pooling import Pool, pool, runs_backwards
from ._turns import turn
from ._verdicts import Settings, Verdict

# COLMAP's test for a watermark: so many of the inliers lie within so much of the image's diagonal
# from its edge.
_WATERMARK_SHARE, _BORDER = 0.7, 0.1
# Two poses whose rotations and headings are this close tell the mappers the same.
_SAME_ROTATION_RAD, _SAME_HEADING_RAD = np.radians(1), np.radians(5)


def judge(batch: Batch, settings: Settings) -> list[Verdict]:
    ours = [group for group in batch.groups if group.is_ours]
    with turn:
        pools = pool(batch, ours, settings.threshold_px)
    poses = _estimate(ours, pools, settings)
    with turn:
        verdicts = _conclude(batch, ours, pools, poses, settings)
    return verdicts + delegate(batch, settings)


def _conclude(
    batch: Batch,
    groups: list[Group],
    pools: list[Pool],
    poses: list[PoseResult | None],
    settings: Settings,
) -> list[Verdict]:
    verdicts, claims = [], []
    for group, pooled, pose in zip(groups, pools, poses, strict=True):
        status = _status(batch, group, pooled, pose, settings)
        verdict = Verdict(group.frames, status, sum(len(pair.matches) for pair in group.pairs))
        if status in ("no_consensus", "too_few_rows"):
            verdict.geometries = [rejected(pair) for pair in group.pairs]
        else:
            verdict.pose = pose
            claims += _keep_inliers(batch, group, pooled, verdict, settings)
        verdicts.append(verdict)
    add_poses(claims)
    return verdicts


def _estimate(
    groups: list[Group], pools: list[Pool], settings: Settings
) -> list[PoseResult | None]:
    chosen = [
        index
        for index, group in enumerate(groups)
        if group.frames[0] != group.frames[1] and len(pools[index].rows) >= settings.min_inliers
    ]
    results = relative_poses(
        [pools[index].rows for index in chosen],
        threshold_rad=[pools[index].thresholds for index in chosen],
        min_inliers=settings.min_inliers,
        confidence=settings.confidence,
        max_iterations=settings.max_iterations,
        seed=settings.seed,
        backend=settings.backend,
        threads=1,
    )
    found = dict(zip(chosen, results, strict=True))
    return [found.get(index) for index in range(len(groups))]


def _status(
    batch: Batch, group: Group, pooled: Pool, pose: PoseResult | None, settings: Settings
) -> str:
    if group.frames[0] == group.frames[1]:
        return "same_frame"
    if pose is None or pose.status is PoseStatus.TOO_FEW_ROWS:
        return "too_few_rows"
    if not pose.has_pose or pose.inlier_count < settings.min_inliers:
        return "no_consensus"
    if pose.status is PoseStatus.NO_MOTION:
        return "watermark" if _is_watermark(batch, group, pooled, pose) else "no_motion"
    if pose.ambiguous and not _differ_only_in_length(pose, pooled):
        return "ambiguous"
    if pose.status is PoseStatus.OK and not pose.ambiguous:
        return "ok"
    shifts = _shifts(pose.rotation, pose.translation, pooled.rows[pose.inliers])
    is_still = np.abs(shifts).max() <= 1e-6 * np.abs(pooled.rows[:, :3]).max() + 1e-12
    return "pure_rotation" if is_still else "scale_unobservable"


def _shifts(rotation: Doubles, translation: Doubles, rows: Doubles) -> Doubles:
    """From each row's second origin to its first."""
    return np.asarray(rows[:, :3] @ rotation.T + translation - rows[:, 6:9])


def _differ_only_in_length(pose: PoseResult, pooled: Pool) -> bool:
    if pose.other_rotation is None or pose.other_translation is None:
        return False
    if (np.vdot(pose.rotation, pose.other_rotation) - 1) / 2 < np.cos(_SAME_ROTATION_RAD):
        return False
    rows = pooled.rows[pose.inliers]
    one = _shifts(pose.rotation, pose.translation, rows)
    other = _shifts(pose.other_rotation, pose.other_translation, rows)
    lengths = np.linalg.norm(one, axis=1) * np.linalg.norm(other, axis=1)
    return bool(np.mean((one * other).sum(axis=1) > np.cos(_SAME_HEADING_RAD) * lengths) > 0.5)


def _is_watermark(batch: Batch, group: Group, pooled: Pool, pose: PoseResult) -> bool:
    """A logo or a car's bonnet stands still between any two frames, and must not tie them."""
    at_border = 0
    for pair, (begin, end) in zip(group.pairs, pairwise(pooled.bounds), strict=True):
        camera = batch.images[pair.first].sensor.camera
        if camera == batch.images[pair.second].sensor.camera:
            size = np.array([camera.width, camera.height])
            pixels = batch.keypoints[pair.first][
                pooled.matches[begin:end, 0][pose.inliers[begin:end]]
            ]
            from_edge = np.minimum(pixels, size - pixels).min(axis=1)
            at_border += int((from_edge < _BORDER * np.hypot(*size)).sum())
    return at_border >= _WATERMARK_SHARE * pose.inlier_count


def _keep_inliers(
    batch: Batch, group: Group, pooled: Pool, verdict: Verdict, settings: Settings
) -> list[Claim]:
    """Fills in the verdict, all but the poses of its image pairs."""
    pose, motion = verdict.pose, np.eye(4)
    if pose is not None:
        motion[:3, :3], motion[:3, 3] = pose.rotation, pose.translation
    misses: AnyArray = np.empty(0)
    if pose is None or settings.wants_misses:
        misses = _misses.over_thresholds(pooled, motion)
    inliers = misses < 1 if pose is None else pose.inliers
    # Nothing but an image pair's own inliers vouches for it within a frame.
    fewest = settings.min_inliers if pose is None else 1

    kept = pooled.matches.compress(inliers, axis=0)
    kept_bounds = np.r_[0, np.cumsum(inliers)][pooled.bounds].tolist()
    claims = []
    for index, pair in enumerate(group.pairs):
        own = kept[kept_bounds[index] : kept_bounds[index + 1]]
        if len(own) < fewest:
            verdict.geometries.append(rejected(pair))
        else:
            geometry = with_inliers(pair, own)
            verdict.geometries.append(geometry)
            sensors = (batch.images[pair.first].sensor, batch.images[pair.second].sensor)
            claims.append(
                Claim(geometry, verdict.status, sensors, motion, runs_backwards(batch, pair))
            )
        if settings.wants_misses:
            counts = _misses.histogram(misses[pooled.bounds[index] : pooled.bounds[index + 1]])
            verdict.misses.append((pair.first, pair.second, counts))
    return claims
