"""Lone cameras that were given the same calibration, and so are likely to share its error.

They are first refined as one camera, which is surer and cheaper. Each may then depart from that.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._arrays import AnyArray
from .._rig import Rig
from ._fit import FOCAL_UNKNOWN, Settings
from ._result import DOUBTFUL_FOCAL_SD, Calibration, CameraChange
from ._run import Source, refine_each

# Repeated structure can pull one image's focal length by a few percent. So a group counts as one
# camera, but for those that are far from it, unless such a share of them is.
_FAR, _FAR_SHARE = 0.05, 0.15


def refine_together_then_apart(
    rigs: Sequence[Rig], flags: Sequence[AnyArray], source: Source, settings: Settings
) -> list[Calibration]:
    groups = _find_groups(rigs, flags)
    shared = _refine_groups(rigs, flags, groups, source, settings) if groups else []
    starts, start_flags = list(rigs), list(flags)
    for members, together in zip(groups, shared, strict=True):
        for rig in members:
            starts[rig] = _with_shared_lens(rigs[rig], together)
            if not together.in_doubt:
                start_flags[rig] = flags[rig] & ~np.uint8(FOCAL_UNKNOWN)

    results = refine_each(starts, start_flags, source, settings)
    for members, together in zip(groups, shared, strict=True):
        far = {rig for rig in members if _is_far(results[rig].cameras[0])}
        is_one_camera = len(far) <= _FAR_SHARE * len(members) and not together.in_doubt
        for rig in members:
            if is_one_camera and rig not in far:
                results[rig] = Calibration(starts[rig], together.cameras)
            else:
                was_guess = bool(flags[rig][0] & FOCAL_UNKNOWN)
                change = _composed(together.cameras[0], results[rig].cameras[0], was_guess)
                results[rig] = Calibration(results[rig].rig, (change,))
    return results


def _find_groups(rigs: Sequence[Rig], flags: Sequence[AnyArray]) -> list[list[int]]:
    groups: dict[object, list[int]] = {}
    for index, rig in enumerate(rigs):
        if len(rig) == 1 and not rig._peers:
            groups.setdefault((rig._cameras[0], flags[index][0]), []).append(index)
    return [members for members in groups.values() if len(members) > 1]


def _refine_groups(
    rigs: Sequence[Rig],
    flags: Sequence[AnyArray],
    groups: list[list[int]],
    source: Source,
    settings: Settings,
) -> list[Calibration]:
    """Each group as one camera, on the pairs among the groups."""
    group_of = np.full(len(rigs), -1)
    for index, members in enumerate(groups):
        group_of[members] = index
    ends = group_of[source.links.rigs]
    counts = np.where((ends >= 0).all(axis=1), source.links.match_counts, 0)
    merged = source._replace(links=source.links._replace(rigs=ends, match_counts=counts))
    firsts = [members[0] for members in groups]
    return refine_each([rigs[i] for i in firsts], [flags[i] for i in firsts], merged, settings)


def _with_shared_lens(rig: Rig, shared: Calibration) -> Rig:
    if not shared.moved:
        return rig
    is_in_place = rig._poses == shared.rig._poses
    return shared.rig if is_in_place else Rig(shared.rig.cameras, rig.cams_from_rig)


def _is_far(change: CameraChange) -> bool:
    return max(abs(math.log(change.focal_factor)), abs(change.radial_change)) > _FAR


def _composed(shared: CameraChange, own: CameraChange, was_guess: bool) -> CameraChange:
    """The change of a camera that only its own matches vouch for."""
    focal_factor = shared.focal_factor * own.focal_factor
    is_unproved = (was_guess or focal_factor != 1) and own.focal_sd > DOUBTFUL_FOCAL_SD
    return replace(
        own,
        focal_factor=focal_factor,
        radial_change=shared.radial_change + own.radial_change,
        in_doubt=own.in_doubt or is_unproved,
    )
