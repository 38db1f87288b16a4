"""The entry points."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, Literal, TypeAlias, overload

import numpy as np

from .._arrays import AnyArray
from .._keypoints import read_threshold_px
from .._rig import Rig
from ._alike import refine_together_then_apart
from ._fit import FOCAL_UNKNOWN, Settings
from ._input import (
    FramePair,
    read_choice,
    read_ends,
    read_keep,
    read_pairs,
    read_rigs,
    read_sides,
)
from ._plan import FITTED_MATCHES, Links
from ._result import Calibration
from ._run import Source

Parameter: TypeAlias = Literal["focal", "radial", "turn"]
CameraChoice: TypeAlias = bool | Collection[int | tuple[int, int]]


@overload
def refine_calibration(
    rig: Rig,
    pairs: Iterable[FramePair | tuple[Any, ...]],
    *,
    threshold_px: float = ...,
    unknown_focal: CameraChoice = ...,
    keep: Parameter | Collection[Parameter] = ...,
    seed: int = ...,
    threads: int | None = ...,
) -> Calibration: ...
@overload
def refine_calibration(
    rig: Sequence[Rig],
    pairs: Iterable[FramePair | tuple[Any, ...]],
    *,
    threshold_px: float = ...,
    unknown_focal: CameraChoice = ...,
    keep: Parameter | Collection[Parameter] = ...,
    seed: int = ...,
    threads: int | None = ...,
) -> list[Calibration]: ...
def refine_calibration(
    rig: Rig | Sequence[Rig],
    pairs: Iterable[FramePair | tuple[Any, ...]],
    *,
    threshold_px: float = 4.0,
    unknown_focal: CameraChoice = False,
    keep: Parameter | Collection[Parameter] = (),
    seed: int = 0,
    threads: int | None = None,
) -> Calibration | list[Calibration]:
    """Refines each camera's focal length, radial distortion and turn within its rig.

    A parameter moves only where the matches clearly demand it, and never for the sake of one pair.

    Args:
        rig: One `Rig`, or a list of them, which gives a list of results. For a camera for each
            image, pass a rig of one camera for each.
        pairs: Each a `FramePair`, or a tuple of its fields. A few dozen for each rig are used.
        threshold_px: The most that a true match misses by, once the calibration is good.
        unknown_focal: The cameras whose focal length is a mere guess: True for all, or their
            indices. With several rigs an index is a pair (rig, camera), or a rig's for all of its.
        keep: Any of "focal", "radial" and "turn", which then stay as they are.
        threads: At most this many. None takes all cores. The result is the same.
    """
    rigs = read_rigs(rig)
    given = read_pairs(pairs)
    links = np.zeros((len(given), 4), np.intp)
    for index, pair in enumerate(given):
        name = f"pairs[{index}]"
        ends = read_ends(pair, len(rigs), name)
        first, _ = read_sides(pair, ends, rigs, name)
        links[index] = *ends, len(first.pixels), bool(pair.same_frame)
    results = refine_rigs(
        rigs,
        links,
        given.__getitem__,
        threshold_px=threshold_px,
        unknown_focal=read_choice(unknown_focal, rigs, isinstance(rig, Rig)),
        keep=keep,
        seed=seed,
        threads=threads,
        screen=False,
    )
    return results[0] if isinstance(rig, Rig) else results


def refine_rigs(
    rigs: Sequence[Rig],
    links: AnyArray,
    load: Callable[[int], FramePair],
    *,
    threshold_px: float = 4.0,
    unknown_focal: Collection[tuple[int, int]] = (),
    keep: Parameter | Collection[Parameter] = (),
    seed: int = 0,
    threads: int | None = None,
    screen: bool = True,
) -> list[Calibration]:
    """As `refine_calibration`, for matches that do not fit into memory.

    Args:
        links: A row for each frame pair: its two rigs, its number of matches, and `same_frame`.
        load: The keypoints and cameras of a row. Only those of one neighbourhood are held at once.
        screen: Spare the fit where a quick test finds no fault. The deviations are then the test's.
    """
    settings = Settings(read_threshold_px(threshold_px), FITTED_MATCHES, seed, threads)
    kept = read_keep(keep)
    flags = [np.full(len(rig), kept, np.uint8) for rig in rigs]
    for rig, camera in unknown_focal:
        flags[rig][camera] |= FOCAL_UNKNOWN
    source = Source(Links(links[:, :2], links[:, 2], links[:, 3] != 0), load, screen)
    return refine_together_then_apart(rigs, flags, source, settings)
