"""The cameras, images and frames of a database."""

import math
import sqlite3
import struct
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pycolmap

from .._arrays import Doubles
from .._rig import Rig
from ._cells import Tables, as_doubles
from ._database import DatabaseError, tables_of

_CAMERA = int(pycolmap.SensorType.CAMERA)
_MODELS = {int(model): name for name, model in pycolmap.CameraModelId.__members__.items()}


@dataclass(eq=False)
class Sensor:
    """A camera, and its place in its rig."""

    camera_id: int
    stored_camera: Any
    rig_id: int | None
    cam_from_rig: Doubles | None
    """4×4, or None if the database does not know it."""
    is_reference: bool
    camera: Any = field(init=False)
    """The stored one, or a refined one."""
    is_calibrated: bool = field(init=False)
    """Otherwise COLMAP's verifier gets its image pairs."""
    has_free_focal: bool = False
    """Whether the matches fit well with any focal length, which decides inliers but no pose."""
    unstored_camera: bytes | None = None
    """The blob of a refined camera that the database's table does not get."""

    def __post_init__(self) -> None:
        self.camera = self.stored_camera
        self.is_calibrated = self.has_known_focal and self.cam_from_rig is not None

    @property
    def has_known_focal(self) -> bool:
        return bool(self.camera.has_prior_focal_length or self.camera.is_spherical())

    def rigid_pose(self) -> Any:
        """`cam_from_rig`, which must be known, as a `pycolmap.Rigid3d`."""
        assert self.cam_from_rig is not None
        return pycolmap.Rigid3d(self.cam_from_rig[:3])

    @cached_property
    def calibration_matrix(self) -> Doubles:
        """K, which is NaN for a spherical camera."""
        if self.camera.is_spherical():
            return np.full((3, 3), np.nan)
        return np.array(self.camera.calibration_matrix())


def rig_of(sensors: list[Sensor], as_stored: bool = False) -> Rig:
    cameras = [each.stored_camera if as_stored else each.camera for each in sensors]
    try:
        return Rig(cameras, [each.cam_from_rig for each in sensors])
    except ValueError as error:
        if len(sensors) > 1:
            for sensor in sensors:  # to name the one at fault
                rig_of([sensor])
        raise DatabaseError(f"camera {sensors[0].camera_id} is unusable: {error}") from None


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
    cameras: dict[int, Any]
    """As the database has them."""
    images: dict[int, Image] = field(default_factory=dict)
    frames: list[Frame] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _read_cameras(tables: Tables) -> dict[int, Any]:
    cameras = {}
    rows = tables.rows("cameras", "camera_id model width height prior_focal_length", "params")
    for camera_id, model, width, height, has_prior, params in rows:
        if _MODELS.get(model, "INVALID") == "INVALID":
            raise DatabaseError(f"camera {camera_id} has model {model}, which pycolmap lacks")
        values = as_doubles(params, f"the parameters of camera {camera_id}")
        camera = pycolmap.Camera(model=_MODELS[model], width=width, height=height, params=values)
        camera.camera_id, camera.has_prior_focal_length = camera_id, bool(has_prior)
        if not camera.verify_params():
            raise DatabaseError(
                f"camera {camera_id} has {len(values)} parameters, "
                f"but {_MODELS[model]} takes {camera.params_info}"
            )
        cameras[camera_id] = camera
    return cameras


def _read_pose(blob: object, camera_id: int) -> Doubles | None:
    """Stored as a quaternion w, x, y, z, as long as it was typed, and a translation."""
    name = f"the extrinsics of camera {camera_id}"
    numbers = as_doubles(blob, name)
    if not blob:
        return None
    if len(numbers) != 7 or not np.isfinite(numbers).all():
        raise DatabaseError(f"{name} are not seven numbers")
    if not (length := math.hypot(*numbers[:4])):
        raise DatabaseError(f"{name} have a quaternion of zero")
    pose = pycolmap.Rigid3d(pycolmap.Rotation3d(numbers[[1, 2, 3, 0]] / length), numbers[4:])
    return np.vstack([pose.matrix(), [0, 0, 0, 1]])


def _read_rigs(
    tables: Tables,
) -> tuple[dict[tuple[int, int], Doubles | None], dict[int, tuple[int, int]], set[int]]:
    """The poses by rig and camera, the frame and rig of each image, and the reference cameras."""
    rows = tables.rows("rigs", "rig_id ref_sensor_id ref_sensor_type")
    poses: dict[tuple[int, int], Doubles | None] = {
        (rig, camera): np.eye(4) for rig, camera, kind in rows if kind == _CAMERA
    }
    reference_cameras = {camera for _, camera in poses}
    rows = tables.rows("rig_sensors", "rig_id sensor_id sensor_type", "sensor_from_rig")
    for rig, camera, kind, blob in rows:
        if kind == _CAMERA:
            poses[rig, camera] = _read_pose(blob, camera)
    frame_rigs: dict[int, int] = dict(tables.rows("frames", "frame_id rig_id"))
    frames = {
        image: (frame, frame_rigs[frame])
        for image, frame, kind in tables.rows("frame_data", "data_id frame_id sensor_type")
        if kind == _CAMERA and frame in frame_rigs
    }
    return poses, frames, reference_cameras


def read_scene(connection: sqlite3.Connection) -> Scene:
    tables = Tables(connection)
    cameras = _read_cameras(tables)
    has_rigs = {"rigs", "rig_sensors", "frames", "frame_data"} <= tables_of(connection)
    poses, frame_of, references = _read_rigs(tables) if has_rigs else ({}, {}, set())
    rows = list(tables.rows("images", "image_id camera_id", "name"))
    # By frame, its reference camera first. Images without a frame come last.
    rows.sort(
        key=lambda row: (frame_of.get(row[0], (np.inf, row[0])), row[1] not in references, row[0])
    )

    scene = Scene(cameras, warnings=tables.warnings())
    sensors: dict[tuple[int | None, int], Sensor] = {}
    for image_id, camera_id, name in rows:
        if camera_id not in cameras:
            raise DatabaseError(f"image {name!r} has camera {camera_id}, which is missing")
        frame_id, rig_id = frame_of.get(image_id, (None, None))
        if frame_id is None or not scene.frames or scene.frames[-1].frame_id != frame_id:
            scene.frames.append(Frame(frame_id, str(name)))
        if (rig_id, camera_id) not in sensors:
            pose = np.eye(4) if rig_id is None else poses.get((rig_id, camera_id))
            sensors[rig_id, camera_id] = Sensor(
                camera_id, cameras[camera_id], rig_id, pose, camera_id in references
            )
        scene.images[image_id] = Image(str(name), sensors[rig_id, camera_id], len(scene.frames) - 1)
    return scene


def pose_numbers(pose: Any) -> Doubles:
    """A `pycolmap.Rigid3d` in the database's order: w, x, y, z and the translation."""
    return np.concatenate([np.roll(pose.rotation.quat, 1), pose.translation])


def camera_blob(camera: Any) -> bytes:
    """As a geometry holds it, from COLMAP 4.2 on."""
    head = camera.camera_id, int(camera.model), camera.width, camera.height
    count = len(camera.params)
    return struct.pack(
        f"<IiQQ?Q{count}d", *head, camera.has_prior_focal_length, count, *camera.params
    )


def store_camera(connection: sqlite3.Connection, scene: Scene, camera: Any) -> None:
    connection.execute(
        "UPDATE cameras SET model = ?, params = ?, prior_focal_length = 1 WHERE camera_id = ?",
        (int(camera.model), camera.params.astype("<f8").tobytes(), camera.camera_id),
    )
    scene.cameras[camera.camera_id] = camera


def store_extrinsics(connection: sqlite3.Connection, sensor: Sensor) -> None:
    numbers = pose_numbers(sensor.rigid_pose()).astype("<f8")
    connection.execute(
        "UPDATE rig_sensors SET sensor_from_rig = ? "
        "WHERE rig_id = ? AND sensor_id = ? AND sensor_type = ?",
        (numbers.tobytes(), sensor.rig_id, sensor.camera_id, _CAMERA),
    )
