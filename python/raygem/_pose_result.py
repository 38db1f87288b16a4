"""What a pose estimator returns."""

from dataclasses import dataclass
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Doubles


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


_STATUSES = tuple(PoseStatus)  # in the order of raygem_pose_status

# raygem_pose and raygem_pose_result.
POSE = np.dtype([("rotation", "f8", (3, 3)), ("translation", "f8", (3,))])
RESULT = np.dtype(
    [
        *POSE.descr,
        ("essential", "f8", (6, 6)),
        ("covariance", "f8", (6, 6)),
        ("inlier_count", np.uintp),
        ("iterations", np.uintp),
        ("invalid_row", np.uintp),
        ("status", np.intc),
        ("ambiguous", "u4"),
        ("reserved", "V56"),
    ],
    align=True,
)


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

    @property
    def has_pose(self) -> bool:
        return self.status in (PoseStatus.OK, PoseStatus.SCALE_UNOBSERVABLE, PoseStatus.NO_MOTION)

    def __repr__(self) -> str:
        if self.invalid_row is not None:
            return f"PoseResult(status='{self.status}', invalid_row={self.invalid_row})"
        return (
            f"PoseResult(status='{self.status}', {'ambiguous=True, ' if self.ambiguous else ''}"
            f"inliers={self.inlier_count}/{len(self.inliers)}, "
            f"rotation={self.rotation.round(6).tolist()}, "
            f"translation={self.translation.round(6).tolist()})"
        )


def _other_pose(record: NDArray[np.void]) -> tuple[Doubles, Doubles]:
    pose = np.empty((), POSE)
    _native.other_pose(record, pose)
    return pose["rotation"].copy(), pose["translation"].copy()


def read_results(records: NDArray[np.void], masks: list[NDArray[np.bool_]]) -> list[PoseResult]:
    results = []
    for i, (record, inliers) in enumerate(zip(records.tolist(), masks, strict=True)):
        rotation, translation, essential, covariance, count, iterations, row, code = record[:8]
        ambiguous = bool(record[8])
        other = _other_pose(records[i : i + 1]) if ambiguous else (None, None)
        status = _STATUSES[code]
        results.append(
            PoseResult(
                status=status,
                rotation=rotation,
                translation=translation,
                inliers=inliers,
                inlier_count=count,
                essential=essential,
                covariance=covariance,
                iterations=iterations,
                invalid_row=row if status is PoseStatus.INVALID_ROW else None,
                ambiguous=ambiguous,
                other_rotation=other[0],
                other_translation=other[1],
            )
        )
    return results
