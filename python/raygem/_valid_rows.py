"""Leaves out the matches that have no ray, where Python makes the rows and not the library.

As in src_cpu/camera/pose.c, such a match is an outlier and no fault.
"""

from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arrays import Doubles
from ._keypoints import pair_thresholds
from ._pose_options import Kind
from ._pose_result import PoseResult

Rays: TypeAlias = tuple[Doubles, Doubles]
"""Rays and their thresholds, which are NaN for a keypoint that has no ray."""


class ValidRows(NamedTuple):
    kind: Kind
    table: Doubles
    thresholds_rad: Doubles | float
    is_kept: NDArray[np.bool_]
    """For each match, whether it has a row."""

    def by_match(self, result: PoseResult) -> PoseResult:
        """The result of these rows, with its inliers and its invalid row counted in matches."""
        inliers = np.zeros_like(self.is_kept)
        inliers[self.is_kept] = result.inliers
        row = result.invalid_row
        invalid_row = None if row is None else int(np.flatnonzero(self.is_kept)[row])
        return replace(result, inliers=inliers, invalid_row=invalid_row)


def valid_rows(known: Rays | Doubles, seen: Rays) -> ValidRows:
    """`known` is the rays of the first frame, or the world's points or lines."""
    rays, thresholds = seen
    kind: Kind = "absolute"
    if isinstance(known, tuple):
        known, earlier = known
        kind, thresholds = "relative", pair_thresholds(earlier, thresholds)
    is_kept = ~np.isnan(thresholds)
    return ValidRows(kind, np.hstack([known, rays])[is_kept], thresholds[is_kept], is_kept)
