"""The camera models that raygem inverts itself, since OpenCV's users have no object that does."""

import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ._arrays import Doubles

_MOST_STEPS = 50
_SETTLED = 1e-11  # in the image plane at distance 1: a hundred-millionth of a pixel


class Camera(Protocol):
    @property
    def focal_px(self) -> float: ...

    def unproject(self, keypoints: Doubles) -> tuple[Doubles, Doubles]:
        """Directions of any length, NaN where the model gives none, and radians per pixel."""


class Lens(Protocol):
    def unproject(self, x: Doubles, y: Doubles) -> tuple[Doubles, Doubles]:
        """The same for distorted points in the image plane at distance 1, and in its unit."""


def root_mean_square(first: Any, second: Any) -> Doubles:
    return np.asarray(np.sqrt((first * first + second * second) / 2))


def _length(x: Doubles, y: Doubles) -> Doubles:
    """Several times as fast as np.hypot."""
    return np.sqrt(x * x + y * y)


def _polynomial(coefficients: Doubles, x: Doubles) -> Doubles:
    """From the constant term up."""
    value = np.full_like(x, coefficients[-1])
    for coefficient in coefficients[-2::-1]:
        value = value * x + coefficient
    return value


def _slope(coefficients: Doubles) -> Doubles:
    return np.asarray(np.polynomial.polynomial.polyder(coefficients))


def _first_positive_root(coefficients: Doubles) -> float:
    roots = np.polynomial.polynomial.polyroots(coefficients)
    return float(roots.real[(roots.imag == 0) & (roots.real > 0)].min(initial=np.inf))


class _RadialMap:
    """r -> r N(r²) / D(r²), as far out as it rises. Beyond that the image folds onto itself."""

    def __init__(self, numerator: Doubles, denominator: Doubles, largest: float) -> None:
        algebra = np.polynomial.polynomial
        top, bottom = (np.trim_zeros(np.r_[1.0, part], "b") for part in (numerator, denominator))
        self._top, self._bottom = top, bottom
        self._cross = algebra.polysub(
            np.convolve(_slope(top), bottom), np.convolve(top, _slope(bottom))
        )
        rise = algebra.polyadd(np.convolve(top, bottom), 2 * np.r_[0, self._cross])
        self.limit = min(largest, *(_first_positive_root(part) ** 0.5 for part in (rise, bottom)))

    def factor(self, squared: Doubles) -> tuple[Doubles, Doubles]:
        """N / D, and its derivative by r²."""
        top, cross = _polynomial(self._top, squared), _polynomial(self._cross, squared)
        if len(self._bottom) == 1:
            return top, cross
        bottom = _polynomial(self._bottom, squared)
        return top / bottom, cross / bottom**2

    def stretches(self, squared: Doubles) -> tuple[Doubles, Doubles]:
        """By how much the map stretches a step outwards, and one sideways."""
        factor, slope = self.factor(squared)
        return factor + 2 * squared * slope, factor

    def invert(self, distorted: Doubles) -> tuple[Doubles, Doubles]:
        """By Newton's method inside a bracket: the radius, and by how much its image misses."""
        low, high = np.zeros_like(distorted), np.full_like(distorted, self.limit)
        radius = np.minimum(distorted, 0.9 * self.limit)
        for _ in range(_MOST_STEPS):
            rise, factor = self.stretches(radius**2)
            excess = radius * factor - distorted
            moving = np.abs(excess) > _SETTLED
            if not moving.any():
                break
            low, high = np.where(excess < 0, radius, low), np.where(excess > 0, radius, high)
            step = radius - excess / rise
            step = np.where((low <= step) & (step <= high), step, (low + high) / 2)
            radius = np.where(moving, step, radius)
        return radius, np.abs(excess)


class NoDistortion:
    def unproject(self, x: Doubles, y: Doubles) -> tuple[Doubles, Doubles]:
        squared_cosine = 1 / (1 + x * x + y * y)
        scale = root_mean_square(squared_cosine, np.sqrt(squared_cosine))
        return np.column_stack([x, y, np.ones_like(x)]), scale


class Fisheye:
    """Kannala and Brandt's model: the radius is an odd polynomial of the angle, up to 180°."""

    def __init__(self, coefficients: Doubles) -> None:
        self._radial = _RadialMap(coefficients, np.zeros(0), np.pi)

    def unproject(self, x: Doubles, y: Doubles) -> tuple[Doubles, Doubles]:
        angle, miss = self._radial.invert(_length(x, y))
        angle[~(miss <= _SETTLED)] = np.nan
        rise, factor = self._radial.stretches(angle**2)
        sideways = np.sinc(angle / np.pi) / factor
        directions = np.column_stack([x * sideways, y * sideways, np.cos(angle)])
        return directions, root_mean_square(1 / rise, sideways)


class BrownConrady:
    """OpenCV's model: k1, k2, p1, p2, k3 to k6, s1 to s4 and two tilts, or the first few."""

    def __init__(self, coefficients: Doubles) -> None:
        padded = np.r_[coefficients, np.zeros(14 - len(coefficients))]
        self._radial = _RadialMap(padded[[0, 1, 4]], padded[5:8], 1e4)
        self._off_centre = padded[[2, 3, 8, 9, 10, 11]]
        self._untilt = np.linalg.inv(_tilt(*padded[12:])) if padded[12:].any() else None

    def unproject(self, x: Doubles, y: Doubles) -> tuple[Doubles, Doubles]:
        if self._untilt is not None:
            x, y, depth = self._untilt @ [x, y, np.ones_like(x)]
            x, y = x / depth, y / depth
        distorted = _length(x, y)
        radius, miss = self._radial.invert(distorted)
        if self._off_centre.any():
            radius = np.minimum(radius, 0.95 * self._radial.limit)
        shrink = radius / np.where(distorted > 0, distorted, 1)
        u, v = x * shrink, y * shrink
        if self._off_centre.any():
            u, v, miss = self._undo_all(u, v, x, y)
        squared = u * u + v * v
        found = (miss <= _SETTLED) & (squared <= self._radial.limit**2)
        # The scale leaves out the terms that are not radial: they change it by a few percent.
        rise, factor = self._radial.stretches(squared)
        cosine = 1 / np.sqrt(1 + squared)
        scale = root_mean_square(cosine**2 / rise, cosine / factor)
        return np.column_stack([u, v, np.where(found, 1.0, np.nan)]), scale

    def _undo_all(
        self, u: Doubles, v: Doubles, x: Doubles, y: Doubles
    ) -> tuple[Doubles, Doubles, Doubles]:
        """Newton's method from (u, v), for the point that the whole model takes to (x, y)."""
        p1, p2, s1, s2, s3, s4 = self._off_centre
        for _ in range(_MOST_STEPS):
            squared = u * u + v * v
            factor, slope = self._radial.factor(squared)
            factor = factor + 2 * (p2 * u + p1 * v)
            dx = u * factor + squared * (p2 + s1 + s2 * squared) - x
            dy = v * factor + squared * (p1 + s3 + s4 * squared) - y
            miss = _length(dx, dy)
            moving = miss > _SETTLED
            if not moving.any():
                break
            x_by_squared = u * slope + p2 + s1 + 2 * s2 * squared
            y_by_squared = v * slope + p1 + s3 + 2 * s4 * squared
            xu, xv = factor + 2 * u * (p2 + x_by_squared), 2 * (p1 * u + v * x_by_squared)
            yu, yv = 2 * (p2 * v + u * y_by_squared), factor + 2 * v * (p1 + y_by_squared)
            scale = moving / (xu * yv - xv * yu)
            u, v = u - scale * (yv * dx - xv * dy), v - scale * (xu * dy - yu * dx)
        return u, v, miss


def _tilt(about_x: float, about_y: float) -> Doubles:
    """The homography onto a sensor that is tilted against the lens."""
    cos_x, sin_x, cos_y, sin_y = np.cos(about_x), np.sin(about_x), np.cos(about_y), np.sin(about_y)
    return np.array(
        [[cos_x, 0, 0], [-sin_x * sin_y, cos_y, 0], [sin_y, -cos_y * sin_x, cos_y * cos_x]]
    )


@dataclass(frozen=True)
class LensCamera:
    intrinsics: Doubles
    lens: Lens

    @property
    def focal_px(self) -> float:
        return float(abs(self.intrinsics[0, 0]) + abs(self.intrinsics[1, 1])) / 2

    def unproject(self, keypoints: Doubles) -> tuple[Doubles, Doubles]:
        (a, b, cx), (c, d, cy), _ = self.intrinsics.tolist()
        x, y, determinant = keypoints[:, 0] - cx, keypoints[:, 1] - cy, a * d - b * c
        x, y = (d * x - b * y) / determinant, (a * y - c * x) / determinant
        directions, scale = self.lens.unproject(x, y)
        return directions, scale * root_mean_square(1 / math.hypot(a, c), 1 / math.hypot(b, d))


@dataclass(frozen=True)
class SphericalCamera:
    """Longitude across the width, and latitude down the height."""

    width: float
    height: float

    @property
    def focal_px(self) -> float:
        return self.width / (2 * np.pi)

    def unproject(self, keypoints: Doubles) -> tuple[Doubles, Doubles]:
        longitude = (keypoints[:, 0] / self.width - 0.5) * 2 * np.pi
        latitude = (keypoints[:, 1] / self.height - 0.5) * np.pi
        level = np.cos(latitude)
        directions = [level * np.sin(longitude), np.sin(latitude), level * np.cos(longitude)]
        scale = root_mean_square(level / self.focal_px, np.pi / self.height)
        return np.column_stack(directions), scale
