"""Hands the cameras of one neighbourhood, and their frame pairs, to the library."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from .. import _native
from .._arrays import AnyArray, Doubles
from .._pose_result import POSE
from .._rig import Rig
from ._result import Calibration, CameraChange

KEEP = {"focal": 1, "radial": 2, "turn": 4}  # raygem_camera_flag
FOCAL_UNKNOWN = 8

_CAMERA = np.dtype(
    [("projection", "i4"), ("intrinsics", "f8", (3, 3)), ("distortion", "f8", (14,))], align=True
)
_CHANGE = np.dtype(  # raygem_camera_change
    [
        ("camera", _CAMERA),
        ("cam_from_rig", POSE),
        ("lens", "f8", (4,)),
        ("turn_rad", "f8", (2, 3)),
        ("miss_px", "f8"),
        ("moved", "u4"),
        ("in_doubt", "u4"),
        ("reserved", "u4", (14,)),
    ]
)


class Side(NamedTuple):
    """One frame's half of the matches."""

    rig: int
    pixels: Doubles
    cameras: AnyArray


class Sample(NamedTuple):
    first: Side
    second: Side
    same_frame: bool


class Settings(NamedTuple):
    threshold_px: float
    max_matches: int
    seed: int
    threads: int | None


class Fit:
    """Rigs that are fitted together. `flags` has an array for each, with a flag for each camera."""

    def __init__(self, rigs: Sequence[Rig], flags: Sequence[AnyArray]) -> None:
        self._rigs = rigs
        self._native_rigs = [_without_peers(rig) for rig in rigs]
        self._flags = np.concatenate(flags)
        first = 0
        for rig in rigs:
            for index in rig._peers:
                self._flags[first + index] |= KEEP["focal"] | KEEP["radial"]
            first += len(rig)

    def screen(
        self, samples: Sequence[Sample], max_matches: int, settings: Settings
    ) -> list[Calibration] | None:
        """The rigs as they are, with their deviations. None if they look wrong."""
        records = np.zeros(len(self._flags), _CHANGE)
        quick = settings._replace(max_matches=max_matches, threads=1)  # too short for a team
        is_suspect = np.zeros(1, np.intc)
        _native.screen_calibration(*self._arguments(samples, quick), (records, is_suspect))
        return None if is_suspect[0] else self._read(records)

    def refine(self, samples: Sequence[Sample], settings: Settings) -> list[Calibration]:
        records = np.zeros(len(self._flags), _CHANGE)
        _native.refine_calibration(*self._arguments(samples, settings), records)
        return self._read(records)

    def _read(self, records: AnyArray) -> list[Calibration]:
        changes, has_moved = _read_changes(records), records["moved"].tolist()
        ends = pairwise(accumulate(map(len, self._rigs), initial=0))
        return [
            _moved_rig(rig, records[begin:end], changes[begin:end])
            if any(has_moved[begin:end])
            else Calibration(rig, tuple(changes[begin:end]))
            for rig, (begin, end) in zip(self._rigs, ends, strict=True)
        ]

    def _arguments(self, samples: Sequence[Sample], settings: Settings) -> tuple[object, ...]:
        records = [(a.rig, b.rig, len(a.pixels), same_frame) for a, b, same_frame in samples]
        halves = [sample.first for sample in samples], [sample.second for sample in samples]
        pixels = [np.concatenate([np.empty((0, 2)), *map(self._pixels, half)]) for half in halves]
        cameras = [
            np.concatenate([np.empty(0, np.intp), *(side.cameras for side in half)])
            for half in halves
        ]
        return (
            tuple(rig._handle for rig in self._native_rigs),
            (len(samples), np.array(records, np.uintp), *pixels, *cameras),
            (*settings, self._flags),
        )

    def _pixels(self, side: Side) -> Doubles:
        given, native = self._rigs[side.rig], self._native_rigs[side.rig]
        if native is given:
            return side.pixels
        rays = given.rays(side.pixels, side.cameras)
        return native.project(rays[:, :3] + rays[:, 3:], side.cameras)


def _without_peers(rig: Rig) -> Rig:
    """An ideal fisheye stands in for each camera that the library lacks, so that it can turn."""
    if not rig._peers:
        return rig
    cameras = rig.cameras
    for index, (peer, _) in rig._peers.items():
        cameras[index] = (np.diag([peer.focal_px, peer.focal_px, 1]), None, "fisheye")
    return Rig(cameras, rig.cams_from_rig)


def _read_changes(records: AnyArray) -> list[CameraChange]:
    """Less the swings of the baselines."""
    columns = (
        records["lens"],
        np.degrees(records["turn_rad"]),
        records["miss_px"],
        records["in_doubt"],
    )
    return [
        CameraChange(
            focal_factor=lens[0],
            focal_sd=lens[1],
            radial_change=lens[2],
            radial_sd=lens[3],
            turn_deg=tuple(turn[0]),
            turn_sd_deg=tuple(turn[1]),
            miss_px=miss_px,
            in_doubt=bool(in_doubt),
        )
        for lens, turn, miss_px, in_doubt in zip(*(each.tolist() for each in columns), strict=True)
    ]


def _baselines(rig: Rig) -> Doubles:
    """From the first camera to each."""
    poses = rig.cams_from_rig
    centres = -np.einsum("nji,nj->ni", poses[:, :, :3], poses[:, :, 3])
    return np.asarray(centres - centres[0])


def _swings_deg(before: Rig, after: Rig) -> list[float]:
    if before._poses == after._poses:
        return [0.0] * len(before)
    one, other = _baselines(before), _baselines(after)
    angles = np.arctan2(np.linalg.norm(np.cross(one, other), axis=1), (one * other).sum(axis=1))
    return [angle if angle > 1e-9 else 0.0 for angle in np.degrees(angles).tolist()]


def _changed_rig(rig: Rig, records: AnyArray) -> Rig:
    cameras = rig.cameras
    for index, camera in enumerate(records["camera"]):
        focal_factor, _, radial_change, _ = records["lens"][index]
        if focal_factor != 1 or radial_change != 0:
            _, distortion, *kind = cameras[index]
            cameras[index] = (camera["intrinsics"], camera["distortion"][: len(distortion)], *kind)
    poses = [(pose["rotation"], pose["translation"]) for pose in records["cam_from_rig"]]
    return Rig(cameras, poses)


def _moved_rig(rig: Rig, records: AnyArray, changes: list[CameraChange]) -> Calibration:
    changed = _changed_rig(rig, records)
    swings = zip(changes, _swings_deg(rig, changed), strict=True)
    return Calibration(
        changed, tuple(replace(each, baseline_swing_deg=deg) for each, deg in swings)
    )
