"""Rows of the table two_view_geometries, as the mappers read them."""

import sqlite3
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pycolmap

from .._arrays import AnyArray, Doubles
from ._batches import ImagePair
from ._database import insert_rows
from ._scene import Sensor, camera_blob, pose_numbers
from ._verdicts import Geometry

_CONFIGS = {
    name: int(value) for name, value in pycolmap.TwoViewGeometryConfiguration.__members__.items()
}
_NO_SHIFT = np.zeros(3).tobytes()
_WITH_LENGTH = ("ok", "no_motion", "same_frame")
# The mappers take the matches of these, but no pose.
_WITHOUT_POSE = {"ambiguous": "MULTIPLE", "watermark": "WATERMARK"}


class Claim(NamedTuple):
    """An image pair whose geometry still lacks its configuration and its pose."""

    geometry: Geometry
    status: str
    sensors: tuple[Sensor, Sensor]
    motion: Doubles
    """4×4, from the earlier frame to the later."""
    runs_backwards: bool


class _Cells(NamedTuple):
    """What a geometry may hold of an image pair's pose. A spherical camera has no F and no H."""

    has_baseline: bool
    quaternion: bytes | None
    translation: bytes | None
    heading: bytes | None
    essential: bytes | None
    fundamental: bytes | None
    homography: bytes | None


def rejected(pair: ImagePair) -> Geometry:
    return {"pair_id": pair.pair_id, "rows": 0, "cols": 2, "config": _CONFIGS["DEGENERATE"]}


def with_inliers(pair: ImagePair, inliers: AnyArray) -> Geometry:
    return {"pair_id": pair.pair_id, "rows": len(inliers), "cols": 2, "data": inliers.tobytes()}


def _quaternions(rotations: Doubles) -> Doubles:
    """As w, x, y, z: the largest row of the matrix 4 q q', which is linear in R."""
    trace = np.trace(rotations, axis1=1, axis2=2)[:, None]
    axis = rotations[:, [2, 0, 1], [1, 2, 0]] - rotations[:, [1, 2, 0], [2, 0, 1]]
    outer = np.empty((len(rotations), 4, 4))
    outer[:, 0] = outer[:, :, 0] = np.hstack([1 + trace, axis])
    outer[:, 1:, 1:] = rotations + rotations.swapaxes(1, 2) + (1 - trace[:, None]) * np.eye(3)
    rows = outer[np.arange(len(outer)), np.einsum("nii->ni", outer).argmax(axis=1)]
    return np.asarray(rows / np.linalg.norm(rows, axis=1, keepdims=True))


def _inverses(motions: Doubles) -> Doubles:
    inverses = motions.copy()
    inverses[:, :3, :3] = motions[:, :3, :3].swapaxes(1, 2)
    inverses[:, :3, 3:] = -inverses[:, :3, :3] @ motions[:, :3, 3:]
    return inverses


def _camera_motions(
    claims: list[Claim], first: Doubles, second: Doubles
) -> tuple[Doubles, Doubles]:
    """Each cam2_from_cam1, given both cam_from_rig. A translation of mere rounding becomes zero."""
    motions = np.array([claim.motion for claim in claims])
    backwards = np.array([claim.runs_backwards for claim in claims])
    motions[backwards] = _inverses(motions[backwards])
    poses = second @ motions @ _inverses(first)
    size = np.abs(np.hstack([first[:, :3, 3], second[:, :3, 3]])).max(axis=1)
    translations = poses[:, :3, 3]
    translations[np.abs(translations).max(axis=1) <= 1e-6 * size + 1e-12] = 0
    return poses[:, :3, :3], translations


def _pose_cells(claims: list[Claim]) -> Iterator[_Cells]:
    """For all claims at once, as NumPy is slow on one small matrix."""
    sensors: dict[Sensor, int] = {}
    places = [sensors.setdefault(each, len(sensors)) for claim in claims for each in claim.sensors]
    first, second = np.reshape(places, (-1, 2)).T
    in_rig = np.array([each.cam_from_rig for each in sensors])
    rotations, translations = _camera_motions(claims, in_rig[first], in_rig[second])
    lengths = np.linalg.norm(translations, axis=1, keepdims=True)
    headings = translations / np.where(lengths > 0, lengths, 1)
    essentials = np.cross(headings[:, :, None], rotations, axis=1)
    matrices = np.array([each.calibration_matrix for each in sensors])
    inverses = np.linalg.inv(matrices)
    columns = (
        _quaternions(rotations),
        translations,
        headings,
        essentials,
        inverses[second].swapaxes(1, 2) @ essentials @ inverses[first],
        matrices[second] @ rotations @ inverses[first],
    )
    return map(_Cells, (lengths[:, 0] > 0).tolist(), *map(_blobs, columns))


def _blobs(arrays: Doubles) -> list[bytes | None]:
    """None for an array with a NaN."""
    rows = np.ascontiguousarray(arrays).reshape(len(arrays), -1)
    blobs: list[bytes | None] = rows.view(f"V{rows[0].nbytes}").ravel().tolist()
    for index in np.flatnonzero(np.isnan(rows[:, 0])).tolist():
        blobs[index] = None
    return blobs


def add_poses(claims: list[Claim]) -> None:
    if not claims:
        return
    for (geometry, status, sensors, _, _), cells in zip(claims, _pose_cells(claims), strict=True):
        if status in _WITHOUT_POSE:
            geometry["config"] = _CONFIGS[_WITHOUT_POSE[status]]
            continue
        geometry |= (own_cameras := _own_cameras(sensors))
        if status == "uncalibrated":
            geometry.update(config=_CONFIGS["UNCALIBRATED"], F=cells.fundamental)
            continue
        geometry["qvec"] = cells.quaternion
        if status == "pure_rotation" or not cells.has_baseline:
            geometry.update(config=_CONFIGS["PANORAMIC"], tvec=_NO_SHIFT, H=cells.homography)
        elif status in _WITH_LENGTH:
            config = _CONFIGS["CALIBRATED_RIG"]
            geometry.update(config=config, tvec=cells.translation, E=cells.essential)
        else:
            config = _CONFIGS["UNCALIBRATED" if own_cameras else "CALIBRATED"]
            geometry.update(
                config=config, tvec=cells.heading, E=cells.essential, F=cells.fundamental
            )


def _own_cameras(sensors: tuple[Sensor, Sensor]) -> Geometry:
    """Where the database's cameras do not fit a geometry, COLMAP keeps others with it."""
    first, second = sensors
    if first.unstored_camera is None and second.unstored_camera is None:
        return {}
    return {"camera1": first.unstored_camera, "camera2": second.unstored_camera}


def columns_of(connection: sqlite3.Connection) -> list[str]:
    return [row[1] for row in connection.execute("PRAGMA table_info(two_view_geometries)")]


def write(connection: sqlite3.Connection, geometries: list[Geometry]) -> None:
    """An older database gets only the columns that it has."""
    columns = columns_of(connection)
    rows = [tuple(map(geometry.get, columns)) for geometry in geometries]
    insert_rows(connection, "two_view_geometries", rows)


def from_colmap(pair: ImagePair, found: Any, sensors: tuple[Sensor, Sensor]) -> Geometry:
    """The row of a `pycolmap.TwoViewGeometry`."""
    geometry = with_inliers(pair, found.inlier_matches) | {"config": int(found.config)}
    geometry |= _own_cameras(sensors)
    for column in "FEH":
        if (matrix := getattr(found, column)) is not None:
            geometry[column] = matrix.tobytes()
    if (pose := found.cam2_from_cam1) is not None:
        numbers = pose_numbers(pose)
        geometry.update(qvec=numbers[:4].tobytes(), tvec=numbers[4:].tobytes())
    for column in ("camera1", "camera2"):
        if (camera := getattr(found, column, None)) is not None:
            geometry[column] = camera_blob(camera)
    return geometry
