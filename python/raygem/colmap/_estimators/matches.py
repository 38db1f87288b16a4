"""The matches of pycolmap's estimators. To pycolmap, one that is not finite is an outlier."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Doubles
from ..._rig import Rig
from ..._valid_rows import Rays, ValidRows, valid_rows


class Seen(NamedTuple):
    """Keypoints, with the rig and the cameras that saw them."""

    rig: Rig
    keypoints: Doubles
    indices: NDArray[np.intp] | None = None

    def rays(self, threshold_px: float) -> Rays:
        return self.rig.rays_and_thresholds(threshold_px, self.keypoints, self.indices)

    def of_finite(self, points: Doubles) -> "Seen":
        """The same, but a keypoint whose world point is not finite has no ray."""
        if np.isfinite(points).all():
            return self
        is_finite = np.isfinite(points).all(axis=1, keepdims=True)
        return self._replace(keypoints=np.where(is_finite, self.keypoints, np.nan))


def rows_of_pixels(known: Seen | Doubles, seen: Seen, threshold_px: float) -> ValidRows:
    """`known` is the keypoints of the first frame, or the world points."""
    if isinstance(known, Seen):
        return valid_rows(known.rays(threshold_px), seen.rays(threshold_px))
    return valid_rows(known, seen.of_finite(known).rays(threshold_px))


def rows_of_directions(first: Doubles, second: Doubles, threshold_rad: float) -> ValidRows:
    origins = np.zeros_like(first)
    rows = np.hstack([origins, first, origins, second])
    is_kept = np.isfinite(rows).all(axis=1) & first.any(axis=1) & second.any(axis=1)
    return ValidRows("relative", rows[is_kept], min(threshold_rad, np.pi / 2), is_kept)
