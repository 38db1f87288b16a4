"""The counts of a run, and its poses as JSON."""

import json
from dataclasses import astuple, dataclass, field
from typing import Any

import numpy as np

from .._arrays import Doubles
from .._calibration import CameraChange
from .._stored import stored_as_part_of
from ._scene import Scene
from ._verdicts import STATUSES, Verdict

_KEPT = "the database keeps the old values, which --write-calibration would replace"
_UNCHECKED = "these matches could hide a wrong one, which would skew the poses"
_HALF_STILL = "some matches stand still. For a turntable, use --filter-stationary-matches"


@stored_as_part_of("raygem.colmap")
@dataclass(frozen=True)
class Counts:
    frame_pairs: int = 0
    image_pairs: int = 0
    matches: int = 0
    inliers: int = 0

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(
            self.frame_pairs + other.frame_pairs,
            self.image_pairs + other.image_pairs,
            self.matches + other.matches,
            self.inliers + other.inliers,
        )


@stored_as_part_of("raygem.colmap")
@dataclass(frozen=True)
class RefinedCamera:
    """A camera that is off, that had no prior focal length, or that stays in doubt."""

    camera_id: int
    image: str
    """The name of its first image."""
    change: CameraChange
    stored: Any
    """The `pycolmap.Camera` that the database had."""
    refined: Any
    """The one that its pairs were verified with."""
    stored_cam_from_rig: Any
    """A `pycolmap.Rigid3d`, as is the next."""
    refined_cam_from_rig: Any

    def __str__(self) -> str:
        is_guess_right = not (self.change.moved or self.change.in_doubt)
        finding = "the guessed focal length fits" if is_guess_right else self.change
        return f"Camera {self.camera_id}, of {self.image!r}: {finding}."


@stored_as_part_of("raygem.colmap")
@dataclass
class Summary:
    by_status: dict[str, Counts] = field(default_factory=lambda: dict.fromkeys(STATUSES, Counts()))
    """Every status is a key. "delegated" counts what went to COLMAP's own verifier."""
    orphaned_pairs: int = 0
    """Image pairs that were left as they were, as one of their images is missing."""
    self_matched_pairs: int = 0
    """Images that were matched with themselves. These pairs were left as they were too."""
    warnings: list[str] = field(default_factory=list)
    """Faults of the database that did not stop us, but will trouble COLMAP."""
    settled_pairs: int = 0
    """Frame pairs with two motions, of which other pairs chose one. They count under its status."""
    half_still_pairs: int = 0
    """Frame pairs that stay ambiguous between a motion and standing still."""
    doubted_pairs: int = 0
    """Delegated image pairs in which a fundamental matrix keeps more matches than our motion."""
    cameras: list[RefinedCamera] = field(default_factory=list)
    wrote_calibration: bool = False
    """Whether the database now has the refined cameras and rigs."""
    unchecked_cameras: list[int] = field(default_factory=list)
    """The ids of those whose focal length was taken on trust: its check was unsure by over 5%."""

    @property
    def total(self) -> Counts:
        return sum(self.by_status.values(), Counts())

    def __str__(self) -> str:
        rows = [*self.by_status.items(), ("total", self.total)]
        lines = [f"{'':18} frame pairs image pairs     matches     inliers"]
        lines += [
            f"{status:18}" + "".join(f"{count:12,}" for count in astuple(counts))
            for status, counts in rows
            if counts.image_pairs
        ]
        return "\n".join([*lines, *map(str, self.cameras), *remarks(self)])


def remarks(summary: Summary) -> list[str]:
    """What the table of statuses does not say, a sentence each."""
    refined = sum(not each.change.in_doubt for each in summary.cameras)
    fate = "the database has the new values" if summary.wrote_calibration else _KEPT
    delegated = summary.by_status["delegated"].image_pairs
    counted = [
        (refined, "camera", f"refined: {fate}"),
        (len(summary.unchecked_cameras), "focal length", f"taken on trust: {_UNCHECKED}"),
        (delegated, "image pair", STATUSES["delegated"]),
        (summary.doubted_pairs, "delegated pair", "better served by a fundamental matrix"),
        (summary.settled_pairs, "ambiguous frame pair", "settled by other pairs"),
        (summary.half_still_pairs, "frame pair", f"left ambiguous: {_HALF_STILL}"),
        (summary.orphaned_pairs, "image pair", "left alone: an image is missing"),
        (summary.self_matched_pairs, "image pair", "left alone: an image is matched with itself"),
    ]
    return [
        f"{count:,} {noun}{' was' if count == 1 else 's were'} {text}."
        for count, noun, text in counted
        if count
    ] + summary.warnings


def count(summary: Summary, verdict: Verdict) -> None:
    counts = Counts(1, len(verdict.geometries), verdict.match_count, verdict.inlier_count)
    summary.by_status[verdict.status] += counts
    summary.settled_pairs += verdict.was_settled
    summary.half_still_pairs += any(c.verdict.status == "no_motion" for c in verdict.candidates)
    summary.doubted_pairs += counts.image_pairs * verdict.was_doubted


def _numbers(array: Doubles | None) -> object:
    """JSON has no NaN."""
    if array is None or not (is_finite := np.isfinite(array)).any():
        return None
    return np.where(is_finite, array, np.array(None)).tolist()


def pose_line(scene: Scene, verdict: Verdict) -> str:
    """Empty for what is no motion between two frames."""
    if verdict.status in ("same_frame", "delegated"):
        return ""
    first, second = (scene.frames[index] for index in verdict.frames)
    pose = None if verdict.status == "uncalibrated" else verdict.pose
    line = {
        "frame1": first.frame_id,
        "frame2": second.frame_id,
        "image1": first.name,
        "image2": second.name,
        "status": verdict.status,
        "rows": verdict.match_count,
        "inliers": verdict.inlier_count,
        "R": _numbers(pose.rotation) if pose else None,
        "t": _numbers(pose.translation) if pose else None,
        "covariance": _numbers(pose.covariance) if pose else None,
        "other_R": _numbers(pose.other_rotation) if pose else None,
        "other_t": _numbers(pose.other_translation) if pose else None,
        "settled": verdict.was_settled,
    }
    return json.dumps(line) + "\n"
