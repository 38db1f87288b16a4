"""Turns rays back into the pinhole cameras and pixels that PoseLib and COLMAP take."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from problems import Array


@dataclass(frozen=True)
class RigView:
    """One frame's rays as seen by pinhole cameras with the principal point at zero."""

    rotations: Array
    translations: Array
    focals_px: Array
    camera_of_row: NDArray[np.intp]
    pixels: Array


def _looking_along(axis: Array) -> Array:
    forward = axis / np.linalg.norm(axis)
    right = np.cross(np.eye(3)[np.argmin(abs(forward))], forward)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(forward, right), forward])


def rig_view(rays: Array, focal_px: float | Array) -> RigView:
    """Puts a camera at each distinct origin, facing the mean direction of its rays."""
    centres, first_rows, camera_of_row = np.unique(
        rays[:, :3], axis=0, return_index=True, return_inverse=True
    )
    camera_of_row = camera_of_row.ravel()
    rotations = np.array(
        [_looking_along(rays[camera_of_row == i, 3:].mean(axis=0)) for i in range(len(centres))]
    )
    local = np.einsum("nij,nj->ni", rotations[camera_of_row], rays[:, 3:])
    translations = -np.einsum("nij,nj->ni", rotations, centres)
    focals_px = np.broadcast_to(focal_px, len(rays))
    pixels = focals_px[:, None] * local[:, :2] / local[:, 2:]
    return RigView(rotations, translations, focals_px[first_rows], camera_of_row, pixels)
