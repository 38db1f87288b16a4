"""What a pose estimator returns."""

from dataclasses import dataclass, field, fields
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Doubles
from ._stored import stored_as_part_of


@stored_as_part_of("raygem")
class PoseStatus(str, Enum):
    """What the data could tell. Each member equals its string, as the command line writes it."""

    OK = "ok"
    SCALE_UNOBSERVABLE = "scale_unobservable"
    """The rotation and the heading hold, but the data do not fix the length of the motion."""
    NO_MOTION = "no_motion"
    """The pose is the identity."""
    TOO_FEW_ROWS = "too_few_rows"
    NO_CONSENSUS = "no_consensus"
    DEGENERATE_LINES = "degenerate_lines"
    """Lines or points leave the pose free: parallel or concurrent lines, or collinear points."""
    INVALID_ROW = "invalid_row"
    """A row holds a NaN, an infinity or a zero direction."""

    def __str__(self) -> str:
        return self.value


_WITH_A_POSE = (PoseStatus.OK, PoseStatus.SCALE_UNOBSERVABLE, PoseStatus.NO_MOTION)

POSE = np.dtype([("rotation", "f8", (3, 3)), ("translation", "f8", (3,))])  # raygem_pose


def _usable_whatever_the_cameras(result: "PoseResult") -> bool:
    """A result stored before 1.2 does not say whether its camera was central."""
    return result.status in (PoseStatus.OK, PoseStatus.NO_MOTION) and not result.ambiguous


@stored_as_part_of("raygem")
@dataclass(frozen=True, eq=False, slots=True)
class PoseResult:
    """X2 = rotation @ X1 + translation. Without a pose the numbers are NaN and no row is inlier."""

    status: PoseStatus
    rotation: Doubles
    translation: Doubles
    inliers: NDArray[np.bool_]
    """A mask with one entry for each row."""
    inlier_count: int
    essential: Doubles
    covariance: Doubles
    """6×6, of (w, v) in R <- exp(w^) R, t <- t + v."""
    iterations: int
    """How many samples were drawn."""
    invalid_row: int | None
    """The first invalid row, counted from 0, if that is the status."""
    ambiguous: bool = False
    """Whether a clearly different pose fits about as well. The next two then hold it."""
    other_rotation: Doubles | None = None
    other_translation: Doubles | None = None
    usable: bool = field(default=False, metadata={"from_older": _usable_whatever_the_cameras})
    """The one test before a pose is used: there is one, it is not ambiguous, and it fixes all that
    these cameras could fix. So an unobservable scale passes for a single camera, not for a rig."""
    pure_turn: bool = False
    """Whether the matches show no parallax, so that the pose has no heading."""
    only_length_differs: bool = False
    """Whether the two poses of an ambiguous result agree in rotation and heading."""

    @property
    def has_pose(self) -> bool:
        return self.status in _WITH_A_POSE

    def __repr__(self) -> str:
        if self.invalid_row is not None:
            return f"PoseResult(status='{self.status}', invalid_row={self.invalid_row})"
        return (
            f"PoseResult(status='{self.status}', {'ambiguous=True, ' if self.ambiguous else ''}"
            f"inliers={self.inlier_count}/{len(self.inliers)}, "
            f"rotation={self.rotation.round(6).tolist()}, "
            f"translation={self.translation.round(6).tolist()})"
        )


# native/results.c makes every result. It takes the fields in the order above, and the statuses in
# that of raygem_pose_status.
_native.register_pose_result(
    PoseResult, tuple(each.name for each in fields(PoseResult)), tuple(PoseStatus)
)
