"""Camera models and extrinsics in the forms that users have. No peer is imported for its own."""

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from ._arrays import FLOAT64, Doubles, as_reals, check_shape, to_numpy

_ROTATION_TOLERANCE = 1e-3  # lets through a rotation that was printed with four decimals


class Camera(Protocol):
    focal_px: float

    def directions(self, keypoints: Doubles) -> Doubles:
        """In the camera's frame, of any length, and NaN where the model gives none."""


def _homogeneous(points: Doubles) -> Doubles:
    return points if points.shape[1] == 3 else np.column_stack([points, np.ones(len(points))])


def _finite_matrix(value: object, name: str) -> Doubles:
    matrix = as_reals(to_numpy(value, name), FLOAT64, name)
    if not np.isfinite(matrix).all():
        raise ValueError(f"{name} holds a NaN or an infinity")
    return matrix


class _Pinhole:
    def __init__(self, intrinsics: object, name: str) -> None:
        matrix = _finite_matrix(intrinsics, name)
        check_shape(matrix.shape, (3, 3), name)
        if np.abs(matrix[2, :2]).max() > 1e-9 * abs(matrix[2, 2]) or np.linalg.det(matrix) == 0:
            raise ValueError(f"{name} must have the form [[fx, skew, cx], [0, fy, cy], [0, 0, 1]]")
        matrix = matrix / matrix[2, 2]
        self._inverse = np.linalg.inv(matrix)
        self.focal_px = float(abs(matrix[0, 0]) + abs(matrix[1, 1])) / 2

    def directions(self, keypoints: Doubles) -> Doubles:
        return np.asarray(_homogeneous(keypoints) @ self._inverse.T)


class _Colmap:
    def __init__(self, camera: Any, name: str) -> None:
        if camera.model.name == "INVALID" or not camera.verify_params():
            raise ValueError(f"{name} has no camera model, or the wrong parameters for it")
        self._camera = camera
        # Unlike mean_focal_length, this also serves spherical models.
        self.focal_px = 1 / float(camera.cam_from_img_threshold(1.0))

    def directions(self, keypoints: Doubles) -> Doubles:
        unproject = getattr(self._camera, "cam_ray_from_img", self._camera.cam_from_img)
        return _homogeneous(unproject(keypoints))


class _PoseLib:
    def __init__(self, camera: Any, name: str) -> None:
        if camera.model_id < 0:
            raise ValueError(f"{name} has a camera model that poselib does not know")
        self._camera = camera
        self.focal_px = float(camera.focal())

    def directions(self, keypoints: Doubles) -> Doubles:
        return _homogeneous(np.asarray(self._camera.unproject(keypoints)))


def read_camera(camera: Any, name: str) -> Camera:
    if isinstance(camera, Mapping):
        import poselib

        size = (camera.get("width", 0), camera.get("height", 0))
        camera = poselib.Camera(camera["model"], camera["params"], *size)
    if hasattr(camera, "cam_from_img"):
        return _Colmap(camera, name)
    if hasattr(camera, "unproject"):
        return _PoseLib(camera, name)
    if not hasattr(camera, "__len__") and not hasattr(camera, "__dlpack__"):
        raise TypeError(
            f"{name} must be a 3×3 matrix, a pycolmap.Camera or a poselib.Camera, not {camera!r}"
        )
    return _Pinhole(camera, name)


def read_extrinsics(pose: Any, name: str) -> Doubles:
    """The 3×4 matrix [R | t]."""
    if hasattr(pose, "Rt"):  # poselib.CameraPose
        pose = pose.Rt
    elif callable(getattr(pose, "matrix", None)):  # pycolmap.Rigid3d
        pose = pose.matrix()
    elif isinstance(pose, tuple | list) and len(pose) == 2:
        rotation, translation = (_finite_matrix(part, name) for part in pose)
        check_shape(rotation.shape, (3, 3), f"the rotation of {name}")
        check_shape(translation.ravel().shape, (3,), f"the translation of {name}")
        pose = np.column_stack([rotation, translation.ravel()])
    matrix = _finite_matrix(pose, name)
    if matrix.shape not in ((3, 4), (4, 4)):
        raise ValueError(f"{name} must have shape (3, 4) or (4, 4), not {matrix.shape}")
    if len(matrix) == 4 and not np.allclose(matrix[3], [0, 0, 0, 1], atol=1e-6):
        raise ValueError(f"the last row of {name} must be 0, 0, 0, 1: is it transposed?")
    rotation = matrix[:3, :3]
    drift = np.abs(rotation @ rotation.T - np.eye(3)).max()
    if drift > _ROTATION_TOLERANCE or np.linalg.det(rotation) < 0:
        raise ValueError(f"the first three columns of {name} are not a rotation")
    return matrix[:3]
