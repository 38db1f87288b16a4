"""Keypoints and matches as the library takes them, and the cameras that it leaves to a peer.

A peer is pycolmap or PoseLib, which unproject the camera models that the library lacks.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import FLOAT64, Doubles, as_indices, as_reals, as_table, check_shape, to_numpy
from ._peer_cameras import PeerCamera
from ._pose_input import LINES, POINTS

Indices: TypeAlias = NDArray[np.intp] | None
"""The camera of each row, or None in a rig of one."""

Peers: TypeAlias = dict[int, tuple[PeerCamera, Doubles]]
"""By their index: the cameras that a peer serves, each with its [R | t]."""


class Keypoints(NamedTuple):
    handle: object
    pixels: Doubles
    indices: Indices
    peers: Peers

    @staticmethod
    def joined(parts: Sequence["Keypoints"]) -> "Keypoints":
        indices = [part.indices for part in parts if part.indices is not None]
        return parts[0]._replace(
            pixels=np.concatenate([part.pixels for part in parts]),
            indices=np.concatenate(indices) if indices else None,
        )


class Matches(NamedTuple):
    """A pose problem in pixels."""

    kind: int
    known: Keypoints | Doubles
    """The keypoints in the first frame, or the world's points or lines."""
    seen: Keypoints
    row_count: int
    threshold_px: float

    @property
    def batch_key(self) -> object:
        """What the problems of one call have in common."""
        return self.kind, self.threshold_px

    @staticmethod
    def joined(parts: Sequence["Matches"]) -> "Matches":
        known: list[Any] = [part.known for part in parts]
        join: Any = Keypoints.joined if isinstance(known[0], Keypoints) else np.concatenate
        seen = Keypoints.joined([part.seen for part in parts])
        return parts[0]._replace(known=join(known), seen=seen, row_count=len(seen.pixels))


def read_threshold_px(threshold_px: Any, name: str = "threshold_px") -> float:
    try:
        if 0 < threshold_px < math.inf:
            return float(threshold_px)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a number, not {threshold_px!r}") from None
    raise ValueError(f"{name} must be a positive number, not {threshold_px}")


def read_points(points: object, width: int, name: str) -> Doubles:
    given = to_numpy(points, name)
    shape = given.shape[1:]
    if shape == (width,):
        return as_reals(given, FLOAT64, name)
    return as_table(given[:, 0] if shape == (1, width) else given, width, name)  # as OpenCV has it


def read_world(points: object, name: str) -> tuple[int, Doubles]:
    """The kind of problem, and its points or lines."""
    given = to_numpy(points, name)
    if given.shape[1:] == (2, 3):
        return LINES, as_reals(given, FLOAT64, name).reshape(-1, 6)
    return POINTS, read_points(given, 3, name)


def read_indices(given: object, camera_count: int, row_count: int, name: str) -> Indices:
    if given is None:
        if camera_count > 1:
            raise ValueError(f"{name} is needed, as the rig has {camera_count} cameras")
        return None
    if type(given) is np.ndarray and _native.are_indices(given, row_count, camera_count):
        return given if camera_count > 1 else None
    if type(given) is not int or not 0 <= given < camera_count:
        indices = as_indices(given, camera_count, name)
        if indices.ndim > 0:
            check_shape(indices.shape, (row_count,), name)
            return indices if camera_count > 1 else None
        given = int(indices)
    return np.full(row_count, given, np.intp) if camera_count > 1 else None


def _by_peer(peers: Peers, indices: Indices) -> Iterator[tuple[PeerCamera, Doubles, Any]]:
    """Each such camera in use, its [R | t], and what selects its rows."""
    if peers and indices is None:
        yield *peers[0], slice(None)
    elif peers and indices is not None:
        for index in peers.keys() & np.unique(indices).tolist():
            yield *peers[index], indices == index


def unproject(keypoints: Keypoints, threshold_px: float) -> tuple[Doubles, Doubles]:
    """The rays and their thresholds."""
    count = len(keypoints.pixels)
    rays, thresholds = np.empty((count, 6)), np.empty(count)
    _native.rig_rays(keypoints, count, threshold_px, rays, thresholds)
    for camera, pose, rows in _by_peer(keypoints.peers if count else {}, keypoints.indices):
        with np.errstate(all="ignore"):
            local, spans = camera.unproject(keypoints.pixels[rows])
            directions = local @ np.linalg.inv(pose[:, :3]).T
            rays[rows, 3:] = directions / np.linalg.norm(directions, axis=1, keepdims=True)
            spans[np.isnan(directions[:, 0])] = np.nan
            thresholds[rows] = np.minimum(threshold_px * spans, np.pi / 2)
    return rays, thresholds


def project(handle: object, points: Doubles, indices: Indices, peers: Peers) -> Doubles:
    pixels = np.empty((len(points), 2))
    _native.rig_project(handle, points, indices, len(points), pixels)
    for camera, pose, rows in _by_peer(peers if len(points) else {}, indices):
        with np.errstate(all="ignore"):
            pixels[rows] = camera.project(points[rows] @ pose[:, :3].T + pose[:, 3])
    return pixels


def pair_thresholds(first: Doubles, second: Doubles) -> Doubles:
    """The root mean square, as both rays turn to close a miss."""
    return np.asarray(np.sqrt((first * first + second * second) / 2))
