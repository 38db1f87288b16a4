"""Test inputs with known answers, made without raygem."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

THRESHOLD_RAD = 2 / 800
NOISE_RAD = 0.3 / 800
CENTRES = np.array([[0.5, 0, 0], [-0.5, 0, 0.1], [0, 0.3, 0.8], [0.1, -0.2, -0.7]])


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def random_poses(count, seed=0):
    rng = np.random.default_rng(seed)
    return Rotation.from_quat(rng.normal(size=(count, 4))).as_matrix(), rng.normal(size=(count, 3))


def essential_of(rotation, translation):
    moment = np.cross(translation[..., None], rotation, axis=-2)
    return np.block([[moment, rotation], [rotation, np.zeros_like(rotation)]])


def noisy_matrices(count, noise=0.1, seed=0):
    errors = np.random.default_rng(seed + 1).normal(scale=noise, size=(count, 6, 6))
    return essential_of(*random_poses(count, seed)) + errors


def degrees_between(first, second):
    return np.degrees(Rotation.from_matrix(first @ second.T).magnitude())


@dataclass
class Scene:
    rows: np.ndarray
    rotation: np.ndarray
    translation: np.ndarray
    right: np.ndarray  # which rows are true matches

    def assert_solved_by(self, result):
        assert result.status == "ok"
        assert degrees_between(result.rotation, self.rotation) < 0.05
        assert np.linalg.norm(result.translation - self.translation) < 0.02
        assert np.mean(result.inliers == self.right) > 0.97


def scene(kind="relative", count=200, wrong=0.2, seed=0, noise=NOISE_RAD, centres=CENTRES):
    rng = np.random.default_rng(seed)
    (rotation,), (translation,) = random_poses(1, seed + 1)
    points = unit(rng.normal(size=(count, 3))) * rng.uniform(4, 10, (count, 1))

    def rays_to(targets):
        origins = centres[rng.integers(len(centres), size=count)]
        return np.c_[origins, unit(targets - origins) + rng.normal(scale=noise, size=(count, 3))]

    if kind == "relative":
        first = rays_to(points)
    elif kind == "points":
        first = points
    else:
        along = unit(rng.normal(size=(count, 3)))
        first = np.c_[points - 0.7 * along, points + 1.3 * along]
    second = rays_to(points @ rotation.T + translation)
    right = rng.random(count) >= wrong
    second[~right, 3:] = unit(rng.normal(size=(count - right.sum(), 3)))
    return Scene(np.c_[first, second], rotation, translation, right)


def assert_same_results(firsts, seconds):
    for first, second in zip(firsts, seconds, strict=True):
        for name in first.__dataclass_fields__:
            np.testing.assert_array_equal(getattr(first, name), getattr(second, name), name)
