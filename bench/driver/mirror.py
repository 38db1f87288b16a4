"""A non-central catadioptric camera: a pinhole at the origin, looking up z at a mirror ball."""

import numpy as np
from numpy.typing import NDArray

from .tables import Array

RADIUS_M = 0.2
CENTRE = np.array([0.0, 0.0, 0.5])
FOCAL_PX = 1200.0
# Nearer to the ball's rim than this, a pixel spans too wide an angle.
WIDEST_VIEW_RAD = np.radians(130)


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def inner(a: Array, b: Array) -> Array:
    return np.asarray(np.sum(a * b, axis=-1, keepdims=True))


def sees(points: Array) -> NDArray[np.bool_]:
    return np.asarray(-unit(points - CENTRE)[:, 2] > np.cos(WIDEST_VIEW_RAD))


def project(points: Array) -> Array:
    """Pixels of points. Light reflects within the plane of the axis and the point, so bisection
    on one angle finds where the normal halves the angle between pinhole and point."""
    outward = unit(points * [1, 1, 0])
    up = np.array([0.0, 0.0, 1.0])
    low: Array = np.zeros((len(points), 1))
    high = low + np.arccos(RADIUS_M / CENTRE[2])
    for _ in range(55):
        angle = (low + high) / 2
        spot = CENTRE + RADIUS_M * (np.sin(angle) * outward - np.cos(angle) * up)
        tangent = np.cos(angle) * outward + np.sin(angle) * up
        further = inner(unit(points - spot) - unit(spot), tangent) > 0
        low, high = np.where(further, angle, low), np.where(further, high, angle)
    return np.asarray(FOCAL_PX * spot[:, :2] / spot[:, 2:])


def rays(pixels: Array) -> Array:
    """Origin on the mirror and unit direction of each pixel's reflected ray."""
    sight = unit(np.column_stack([pixels, np.full(len(pixels), FOCAL_PX)]))
    along = inner(sight, CENTRE)
    spot = sight * (along - np.sqrt(along**2 - CENTRE @ CENTRE + RADIUS_M**2))
    normal = (spot - CENTRE) / RADIUS_M
    return np.hstack([spot, sight - 2 * inner(sight, normal) * normal])
