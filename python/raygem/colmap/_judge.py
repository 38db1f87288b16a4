"""Judges a batch. It needs nothing but the batch, so any thread or Dask worker may run it."""

from itertools import pairwise

import numpy as np

from . import _findings, _misses
from ._batches import Batch, Group, ImagePair
from ._choice import candidates_of
from ._delegate import delegate
from ._doubt import loose_poses, pairs_in_doubt
from ._estimating import estimate
from ._findings import Finding
from ._geometries import Claim, add_poses, rejected, with_inliers
from ._pooling import Pool, pool, runs_backwards
from ._short_calls import short_calls
from ._verdicts import Settings, Verdict


def judge(batch: Batch, settings: Settings) -> list[Verdict]:
    ours = [group for group in batch.groups if group.is_ours]
    verdicts, in_doubt = _judge_ours(batch, ours, settings) if ours else ([], set())
    judged = {geometry["pair_id"] for verdict in verdicts for geometry in verdict.geometries}
    for group in batch.groups:
        if pairs := [pair for pair in group.pairs if pair.pair_id not in judged]:
            verdicts.append(delegate(batch, group._replace(pairs=pairs), settings))
            verdicts[-1].was_doubted = pairs[0].pair_id in in_doubt
    order = {group.frames: index for index, group in enumerate(batch.groups)}
    return sorted(verdicts, key=lambda verdict: order[verdict.frames])


def _judge_ours(
    batch: Batch, groups: list[Group], settings: Settings
) -> tuple[list[Verdict], set[int]]:
    """The verdicts that we can give, and the ids of the image pairs that are in doubt."""
    with short_calls:
        whole = pool(batch, groups, settings)
        pools = whole.split(groups)
    is_wanted = [
        not group.is_one_frame and len(pooled) >= settings.min_inliers
        for group, pooled in zip(groups, pools, strict=True)
    ]
    poses = estimate(pools, is_wanted, settings)
    loose = None if settings.trust_calibration else loose_poses(pools, poses, settings)
    with short_calls:
        findings = [
            [_findings.within_a_frame(pooled, settings)]
            if group.is_one_frame
            else _findings.between_frames(pooled, pose, settings)
            for group, pooled, pose in zip(groups, pools, poses, strict=True)
        ]
        firsts, in_doubt = [each[0] for each in findings], set()
        if loose is not None:
            in_doubt = pairs_in_doubt(groups, whole, firsts, loose, settings.threshold_px)
        return _conclude(batch, groups, pools, findings, in_doubt, settings), in_doubt


def _conclude(
    batch: Batch,
    groups: list[Group],
    pools: list[Pool],
    findings: list[list[Finding]],
    in_doubt: set[int],
    settings: Settings,
) -> list[Verdict]:
    verdicts, claims = [], []
    for group, pooled, own in zip(groups, pools, findings, strict=True):
        pairs = {i: pair for i, pair in enumerate(group.pairs) if pair.pair_id not in in_doubt}
        if any(batch.images[key].sensor.has_free_focal for key in group.pairs[0].image_ids):
            own = _findings.without_focal_length(pooled, own)
        if not pairs or not own:
            continue
        drafts = [_draft(batch, group.frames, pairs, pooled, finding) for finding in own]
        claims += [claim for _, own_claims in drafts for claim in own_claims]
        verdict, *choices = (draft for draft, _ in drafts)
        if choices:
            verdict.candidates = candidates_of(choices, pooled)
        if settings.wants_misses and (verdict.pose is not None or group.is_one_frame):
            misses = _misses.over_thresholds(pooled, own[0].motion, settings.threshold_px)
            verdict.misses = [
                (pair.first, pair.second, _misses.histogram(misses[begin:end]))
                for pair, (begin, end) in zip(group.pairs, pairwise(pooled.bounds), strict=True)
            ]
        verdicts.append(verdict)
    add_poses(claims)
    return verdicts


def _draft(
    batch: Batch,
    frames: tuple[int, int],
    pairs: dict[int, ImagePair],
    pooled: Pool,
    finding: Finding,
) -> tuple[Verdict, list[Claim]]:
    """The verdict on the pairs, which are keyed by their place in the pool, less their poses."""
    match_count = sum(len(pair.matches) for pair in pairs.values())
    verdict, claims = Verdict(frames, finding.status, match_count, finding.pose), []
    kept = np.flatnonzero(finding.inliers)
    inliers, motion = pooled.matches.take(kept, axis=0), finding.motion
    bounds = kept.searchsorted(pooled.bounds).tolist()
    for index, pair in pairs.items():
        if bounds[index] == bounds[index + 1]:
            verdict.geometries.append(rejected(pair))
            continue
        geometry = with_inliers(pair, inliers[bounds[index] : bounds[index + 1]])
        verdict.geometries.append(geometry)
        sensors = (batch.images[pair.first].sensor, batch.images[pair.second].sensor)
        claims.append(Claim(geometry, finding.status, sensors, motion, runs_backwards(batch, pair)))
    return verdict, claims
