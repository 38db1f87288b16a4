"""The last guard against a wrong calibration.

An image pair is in doubt if a fundamental matrix, fitted linearly to the matches near our motion,
keeps clearly more of them. It is fitted to the rays of the cameras as they were stored, so it
serves any kind of lens, and no refinement can spoil it.
"""

from dataclasses import replace

import numpy as np

from .._arrays import AnyArray, Doubles
from .._pose_result import PoseResult
from ._batches import Group
from ._epipolar import essentials, fundamental, sampson_rad
from ._estimating import estimate
from ._findings import Finding, as_motion
from ._pooling import Pool
from ._scene import rig_of
from ._verdicts import Settings

# Each fit takes the matches within so many thresholds of the one before.
_REACHES = (10, 5, 3, 1.5)
# Where fewer than the first share of the matches are inliers, the fit starts from a motion that
# has the second share within the widest reach. So high a share keeps that search short.
_FEW_INLIERS, _MANY_NEAR = 0.5, 0.65
# Clearly more is this share of our inliers, and so many that mere freedom cannot win them: three
# for each parameter that the matrix has beyond a pair's own pose, or beyond a share in a rig's.
_LEAST_GAIN, _ALONE_MARGIN, _SHARED_MARGIN = 0.02, 3 * 2, 3 * 7
# A wrong calibration loosens our own inliers too, while on repeated structure a fundamental matrix
# gains wrong matches at their expense. So their mean miss must be above this many thresholds, and
# their median must shrink to this share.
_TIGHT_MISS, _BETTER_FIT = 0.15, 0.8
_PROMISING_FIT = 0.9  # the same for a sample, which is less sure
_SAMPLED_INLIERS, _SAMPLED_OUTLIERS, _REFITTED_INLIERS = 12, 48, 96


def loose_poses(
    pools: list[Pool], poses: list[PoseResult | None], settings: Settings
) -> list[PoseResult | None]:
    """Where most matches miss: they may be true ones, under a calibration that is far off."""
    fewest = 2 * settings.min_inliers  # most unrelated pairs are smaller, and are spared the search
    is_wanted = [
        pose is not None and max(pose.inlier_count, fewest) < _FEW_INLIERS * len(pool)
        for pool, pose in zip(pools, poses, strict=True)
    ]
    loose_px = _REACHES[0] * settings.threshold_px
    return estimate(pools, is_wanted, settings, threshold_px=loose_px, min_inlier_share=_MANY_NEAR)


def pairs_in_doubt(
    groups: list[Group],
    pool: Pool,
    findings: list[Finding],
    loose: list[PoseResult | None],
    threshold_px: float,
) -> set[int]:
    """Their ids. The pool is that of all the groups."""
    sizes = [len(group.pairs) for group in groups]
    inliers = np.concatenate([finding.inliers for finding in findings])
    counts = np.diff(np.flatnonzero(inliers).searchsorted(pool.bounds))
    is_shared = np.repeat([len(group.pairs) > 1 or group.is_one_frame for group in groups], sizes)
    margins = _LEAST_GAIN * counts + np.where(is_shared, _SHARED_MARGIN, _ALONE_MARGIN)
    could_gain = np.diff(pool.bounds) - counts >= margins
    if not could_gain.any():
        return set()
    our_motions, loose_motions = _motions(findings, loose).repeat(sizes, axis=1)
    ours = starts = essentials(pool, our_motions)
    is_loose = could_gain & np.isfinite(loose_motions[:, 0, 0])
    if is_loose.any():
        starts = essentials(pool, loose_motions)
        is_loose &= starts.any(axis=(1, 2))
        starts[~is_loose] = ours[~is_loose]
    is_tested = could_gain & ~is_loose & (counts > 0) & ours.any(axis=(1, 2))
    is_suspect = is_loose | _look_off(pool, ours, inliers, is_tested, margins, threshold_px)
    if not is_suspect.any():
        return set()

    pairs, doubted = [pair for group in groups for pair in group.pairs], set()
    stored_rig = rig_of(pool.sensors, as_stored=True)
    for index in np.flatnonzero(is_suspect).tolist():
        pair, least = pool.part(index, index + 1), counts[index] + margins[index]
        first, second, thresholds = pair.rays(threshold_px)
        matrices = np.array([ours[index], starts[index]])
        our_misses, start = sampson_rad(matrices, first[:, 3:], second[:, 3:]) / thresholds
        misses = _refit(replace(pair, rig=stored_rig), start, least, threshold_px)
        own = inliers[pool.bounds[index] : pool.bounds[index + 1]]
        if misses is not None and _is_better(misses, our_misses, own, least):
            doubted.add(pairs[index].pair_id)
    return doubted


def _motions(findings: list[Finding], loose: list[PoseResult | None]) -> Doubles:
    """Ours and the loose ones, of shape (2, groups, 4, 4). NaN where there is none."""
    motions = np.full((2, len(findings), 4, 4), np.nan)
    for index, (finding, pose) in enumerate(zip(findings, loose, strict=True)):
        if finding.pose is not None or finding.status == "same_frame":
            motions[0, index] = finding.motion
        if pose is not None and pose.has_pose and finding.status != "watermark":
            motions[1, index] = as_motion(pose.rotation, pose.translation)
    return motions


def _look_off(
    pool: Pool,
    matrices: Doubles,
    inliers: AnyArray,
    is_tested: AnyArray,
    margins: Doubles,
    threshold_px: float,
) -> AnyArray:
    """Samples spare the fits to most pairs. Each step keeps the suspects of the one before."""
    is_suspect = is_tested.copy()
    own = np.flatnonzero(inliers)

    def sample(among: AnyArray, size: int) -> tuple[Pool, AnyArray]:
        """Evenly spaced matches of each suspect, and how many they stand for."""
        ends = among.searchsorted(pool.bounds)
        counts = np.diff(ends)[is_suspect]
        steps = counts[:, None] * np.arange(1, 2 * size, 2) // (2 * size)
        return pool.select(among[(ends[:-1][is_suspect, None] + steps).ravel()]), counts

    def misses_of(sampled: Pool, refit: bool = False) -> Doubles:
        first, second, thresholds = sampled.rays(threshold_px)
        shape = np.count_nonzero(is_suspect), -1
        one, other = (rays[:, 3:].reshape(*shape, 3) for rays in (first, second))
        used = (
            fundamental(np.nan_to_num(one), np.nan_to_num(other)) if refit else matrices[is_suspect]
        )
        return sampson_rad(used, one, other) / thresholds.reshape(shape)

    if is_suspect.any():  # Are our inliers loose?
        sampled, _ = sample(own, _SAMPLED_INLIERS)
        is_suspect[is_suspect] = misses_of(sampled).mean(axis=1) > _TIGHT_MISS
    if is_suspect.any():  # Are enough other matches near?
        sampled, counts = sample(np.flatnonzero(~inliers), _SAMPLED_OUTLIERS)
        near_counts = (misses_of(sampled) < _REACHES[0]).mean(axis=1) * counts
        is_suspect[is_suspect] = near_counts >= margins[is_suspect]
    if is_suspect.any():  # Does a fundamental matrix tighten our inliers, if fitted to them alone?
        sampled, _ = sample(own, _REFITTED_INLIERS)
        as_stored = replace(sampled, rig=rig_of(pool.sensors, as_stored=True))
        both = misses_of(as_stored, refit=True), misses_of(sampled)
        theirs, ours = np.sort(both)[:, :, _REFITTED_INLIERS // 2]
        is_suspect[is_suspect] = theirs <= _PROMISING_FIT * ours
    return is_suspect


def _refit(pair: Pool, misses: Doubles, least: float, threshold_px: float) -> Doubles | None:
    """The misses of a fundamental matrix, or None once fewer than `least` are near."""
    first_rays, second_rays, thresholds = pair.rays(threshold_px)
    first, second, has_rays = first_rays[:, 3:], second_rays[:, 3:], thresholds > 0
    for reach in _REACHES:
        is_near = (misses < reach) & has_rays
        if np.count_nonzero(is_near) < least:
            return None
        matrix = fundamental(first[is_near], second[is_near])
        misses = sampson_rad(matrix, first, second) / thresholds
    return misses


def _is_better(misses: Doubles, our_misses: Doubles, inliers: AnyArray, least: float) -> bool:
    count = np.count_nonzero(misses < 1)
    if not np.isfinite(our_misses[inliers]).any():  # we have no epipolar lines to compare with
        return bool(count >= max(least, _FEW_INLIERS * len(misses)))
    middle = np.count_nonzero(inliers) // 2
    theirs, ours = np.partition([misses[inliers], our_misses[inliers]], middle)[:, middle]
    return bool(count >= least and theirs <= _BETTER_FIT * ours)
