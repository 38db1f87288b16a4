"""A camera's place in its rig, in the forms that users have."""

from typing import Any

import numpy as np

from ._arrays import Doubles, as_finite, check_shape

_ROTATION_TOLERANCE = 1e-3  # lets through a rotation that was printed with four decimals


def read_extrinsics(pose: Any, name: str) -> Doubles:
    """The 3×4 matrix [R | t]."""
    if hasattr(pose, "Rt"):  # poselib.CameraPose
        pose = pose.Rt
    elif callable(getattr(pose, "matrix", None)):  # pycolmap.Rigid3d
        pose = pose.matrix()
    elif isinstance(pose, tuple | list) and len(pose) == 2:
        rotation, translation = (as_finite(part, name) for part in pose)
        if rotation.size == 3:
            rotation = _from_rotation_vector(rotation.ravel())
        check_shape(rotation.shape, (3, 3), f"the rotation of {name}")
        check_shape(translation.ravel().shape, (3,), f"the translation of {name}")
        pose = np.column_stack([rotation, translation.ravel()])
    matrix = as_finite(pose, name)
    if matrix.shape not in ((3, 4), (4, 4)):
        raise ValueError(f"{name} must have shape (3, 4) or (4, 4), not {matrix.shape}")
    if len(matrix) == 4 and not np.allclose(matrix[3], [0, 0, 0, 1], atol=1e-6):
        raise ValueError(f"the last row of {name} must be 0, 0, 0, 1: is it transposed?")
    _check_rotation(matrix[:3, :3], name)
    return matrix[:3]


def _from_rotation_vector(vector: Doubles) -> Doubles:
    """Rodrigues's formula, through sinc so that it holds at zero."""
    turns = np.linalg.norm(vector) / np.pi
    cross = np.cross(np.eye(3), vector)
    return np.asarray(
        np.eye(3) + np.sinc(turns) * cross + np.sinc(turns / 2) ** 2 / 2 * cross @ cross
    )


def _check_rotation(rotation: Doubles, name: str) -> None:
    fault = f"the first three columns of {name} are not a rotation"
    drift = np.abs(rotation @ rotation.T - np.eye(3)).max()
    if drift > _ROTATION_TOLERANCE:
        advice = ": give it with more decimals" if drift < 20 * _ROTATION_TOLERANCE else ""
        raise ValueError(
            f"{fault}: R R' is off the identity by {drift:.3g}, "
            f"and may be off by {_ROTATION_TOLERANCE}{advice}"
        )
    if np.linalg.det(rotation) < 0:
        raise ValueError(f"{fault} but a reflection: their determinant is -1")
