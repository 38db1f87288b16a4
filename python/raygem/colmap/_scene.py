"""The cameras, images and frames of a database."""

import sqlite3
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pycolmap

from .._arrays import Doubles
from .._rig import Rig
from ._database import DatabaseError, tables_of

_CAMERA = int(pycolmap.SensorType.CAMERA)
_MODELS = {int(model): name for name, model in pycolmap.CameraModelId.__members__.items()}


@dataclass(eq=False)
class Sensor:
    """A camera, and its place in its rig."""

    camera_id: int
    camera: Any
    rig_id: int | None
    cam_from_rig: Doubles | None
    """4×4, or None if the database does not know it."""

    @cached_property
    def is_calibrated(self) -> bool:
        has_focal = self.camera.has_prior_focal_length or self.camera.is_spherical()
        return bool(has_focal) and self.cam_from_rig is not None

    @cached_property
    def rig(self) -> Rig:
        """Of this camera alone, but in the frame of the whole rig."""
        try:
            return Rig([self.camera], [self.cam_from_rig])
        except ValueError as error:
            raise DatabaseError(f"camera {self.camera_id} is unusable: {error}") from None

    @cached_property
    def intrinsics(self) -> Doubles | None:
        return None if self.camera.is_spherical() else np.array(self.camera.calibration_matrix())


@dataclass(frozen=True)
class Image:
    name: str
    sensor: Sensor
    frame: int
    """An index into `Scene.frames`."""


@dataclass(frozen=True)
class Frame:
    frame_id: int | None
    """None for an image that belongs to no frame."""
    name: str
    """That of its reference camera's image, or else of its first."""


@dataclass
class Scene:
    images: dict[int, Image] = field(default_factory=dict)
    frames: list[Frame] = field(default_factory=list)


def _read_cameras(connection: sqlite3.Connection) -> dict[int, Any]:
    cameras = {}
    query = "SELECT camera_id, model, width, height, params, prior_focal_length FROM cameras"
    for camera_id, model, width, height, params, has_prior in connection.execute(query):
        if _MODELS.get(model, "INVALID") == "INVALID":
            raise DatabaseError(f"camera {camera_id} has model {model}, which pycolmap lacks")
        values = np.frombuffer(params or b"", count=len(params or b"") // 8)
        camera = pycolmap.Camera(model=_MODELS[model], width=width, height=height, params=values)
        camera.camera_id, camera.has_prior_focal_length = camera_id, bool(has_prior)
        if not camera.verify_params():
            raise DatabaseError(
                f"camera {camera_id} has {len(values)} parameters, "
                f"but {_MODELS[model]} takes {camera.params_info}"
            )
        cameras[camera_id] = camera
    return cameras


def _read_pose(blob: bytes | None, camera_id: int) -> Doubles | None:
    """Stored as a quaternion w, x, y, z and a translation."""
    if not blob:
        return None
    if len(blob) != 7 * 8:
        raise DatabaseError(f"the extrinsics of camera {camera_id} are not seven numbers")
    numbers = np.frombuffer(blob)
    pose = pycolmap.Rigid3d(pycolmap.Rotation3d(numbers[[1, 2, 3, 0]]), numbers[4:])
    return np.vstack([pose.matrix(), [0, 0, 0, 1]])


def _read_rigs(
    connection: sqlite3.Connection,
) -> tuple[dict[tuple[int, int], Doubles | None], dict[int, tuple[int, int]], set[int]]:
    """The poses by rig and camera, the frame and rig of each image, and the reference cameras."""
    if not {"rigs", "rig_sensors", "frames", "frame_data"} <= tables_of(connection):
        return {}, {}, set()
    references = f"SELECT rig_id, ref_sensor_id FROM rigs WHERE ref_sensor_type = {_CAMERA}"
    others = (
        f"SELECT rig_id, sensor_id, sensor_from_rig FROM rig_sensors WHERE sensor_type = {_CAMERA}"
    )
    members = (
        "SELECT data_id, frame_id, rig_id FROM frame_data JOIN frames USING (frame_id) "
        f"WHERE sensor_type = {_CAMERA}"
    )
    poses: dict[tuple[int, int], Doubles | None] = dict.fromkeys(
        connection.execute(references), np.eye(4)
    )
    reference_cameras = {camera for _, camera in poses}
    for rig, camera, blob in connection.execute(others):
        poses[rig, camera] = _read_pose(blob, camera)
    frames = {image: (frame, rig) for image, frame, rig in connection.execute(members)}
    return poses, frames, reference_cameras


def read_scene(connection: sqlite3.Connection) -> Scene:
    cameras = _read_cameras(connection)
    poses, frame_of, references = _read_rigs(connection)
    rows = connection.execute("SELECT image_id, name, camera_id FROM images").fetchall()
    # By frame, its reference camera first. Images without a frame come last.
    rows.sort(
        key=lambda row: (frame_of.get(row[0], (np.inf, row[0])), row[2] not in references, row[0])
    )

    scene = Scene()
    sensors: dict[tuple[int | None, int], Sensor] = {}
    for image_id, name, camera_id in rows:
        if camera_id not in cameras:
            raise DatabaseError(f"image {name!r} has camera {camera_id}, which is missing")
        frame_id, rig_id = frame_of.get(image_id, (None, None))
        if frame_id is None or not scene.frames or scene.frames[-1].frame_id != frame_id:
            scene.frames.append(Frame(frame_id, str(name)))
        if (rig_id, camera_id) not in sensors:
            pose = np.eye(4) if rig_id is None else poses.get((rig_id, camera_id))
            sensors[rig_id, camera_id] = Sensor(camera_id, cameras[camera_id], rig_id, pose)
        scene.images[image_id] = Image(str(name), sensors[rig_id, camera_id], len(scene.frames) - 1)
    return scene
