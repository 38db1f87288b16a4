"""Refines any number of rigs, with only one neighbourhood's matches in memory."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from .._arrays import AnyArray
from .._rig import Rig
from ._fit import FOCAL_UNKNOWN, Fit, Sample, Settings, Side
from ._input import FramePair, read_sides
from ._plan import Links, Neighbourhood, neighbourhoods
from ._result import DOUBTFUL_FOCAL_SD, Calibration, CameraChange

_MOST_COPIED = 1 << 13  # of one pair's matches, before the library takes its sample
# In forward motion, a principal point that is a few pixels off pulls the focal length. So the wide
# pairs' deviation is multiplied. Beyond the farthest such pull, a logarithm, they always refute.
_WIDE_SD_FACTOR, _FARTHEST_PULL = 3, 0.3
_UNTESTED, _GUESSED = CameraChange(), CameraChange(in_doubt=True)


class Source(NamedTuple):
    links: Links
    load: Callable[[int], FramePair]
    screen: bool
    """A few pairs are tested first, and the others are loaded only if those look wrong."""


def refine_each(
    rigs: Sequence[Rig], flags: Sequence[AnyArray], source: Source, settings: Settings
) -> list[Calibration]:
    results: dict[int, Calibration] = {}
    for near in neighbourhoods(source.links, [len(rig) for rig in rigs]):
        own_flags = [flags[rig] for rig in near.rigs]
        has_guess = any((own & FOCAL_UNKNOWN).any() for own in own_flags[: near.settled])
        # A helper starts from its own result, if it has been settled.
        fit = Fit(
            [results[rig].rig if rig in results else rigs[rig] for rig in near.rigs], own_flags
        )
        own_source = source._replace(screen=False) if has_guess else source
        found = _refine(fit, rigs, own_source, near, settings)
        first = found[0].cameras[0]
        if near.wide_pairs and first.focal_sd > DOUBTFUL_FOCAL_SD and not first.in_doubt:
            (wide,) = _refine(fit, rigs, source._replace(screen=True), near.widened(), settings)
            found = [Calibration(found[0].rig, (_after_wide_pairs(first, wide.cameras[0]),))]
        results.update(zip(near.rigs[: near.settled], found, strict=False))
    return [results.get(index) or _unchanged(rig, flags[index]) for index, rig in enumerate(rigs)]


def _refine(
    fit: Fit, rigs: Sequence[Rig], source: Source, near: Neighbourhood, settings: Settings
) -> list[Calibration]:
    samples = _load(rigs, source, near, near.screened_pairs)
    if source.screen and (cleared := fit.screen(samples, near.screened_matches, settings)):
        return cleared
    return fit.refine(samples + _load(rigs, source, near, near.further_pairs), settings)


def _after_wide_pairs(strong: CameraChange, wide: CameraChange) -> CameraChange:
    """In a video the strong pairs have hardly turned, and let any focal length pass.

    Wider pairs can confirm or refute it. They are more often false, so they may not replace it.
    """
    deviation, distance = _WIDE_SD_FACTOR * wide.focal_sd, abs(math.log(wide.focal_factor))
    if distance > min(max(3 * deviation, DOUBTFUL_FOCAL_SD), _FARTHEST_PULL):
        return replace(strong, in_doubt=True)
    return replace(strong, focal_sd=min(strong.focal_sd, max(deviation, distance)))


def _unchanged(rig: Rig, flags: AnyArray) -> Calibration:
    changes = (_GUESSED if flag & FOCAL_UNKNOWN else _UNTESTED for flag in flags.tolist())
    return Calibration(rig, tuple(changes))


def _load(
    rigs: Sequence[Rig], source: Source, near: Neighbourhood, pairs: Iterable[int]
) -> list[Sample]:
    """Their rigs are numbered within the neighbourhood."""
    samples = []
    for index in pairs:
        ends = source.links.rigs[index].tolist()
        sides = read_sides(source.load(index), ends, rigs, f"pairs[{index}]")
        step = 1 + len(sides[0].pixels) // _MOST_COPIED
        first, second = (
            Side(near.rigs.index(side.rig), side.pixels[::step].copy(), side.cameras[::step].copy())
            for side in sides
        )
        samples.append(Sample(first, second, bool(source.links.same_frame[index])))
    return samples
