"""Counts in 16 bits and float, against scores in double, on problems of every proportion."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import raygem
from scenes import unit

POSES = 20


def random_problem(random, kind, threshold):
    """Rows that miss by about the threshold, with any rig, step, field of view and depths."""
    count = random.integers(1, 600)
    rotation = Rotation.from_rotvec(random.normal(size=3) * random.choice([1, 0.01])).as_matrix()
    translation = random.normal(size=3) * 10 ** random.uniform(-4, 2)
    centres = random.normal(size=(random.choice([1, 2, 3, count]), 3)) * 10 ** random.uniform(-2, 1)
    centres += random.normal(size=3) * random.choice([0, 100])
    if random.random() < 0.5:
        translation += centres[0] - rotation @ centres[0]
    first = random.integers(len(centres), size=count)
    second = first if random.random() < 0.5 else random.integers(len(centres), size=count)

    ahead = unit(rotation.T @ translation) * random.choice([0, 3, -3, 100, -100])
    directions = unit(random.normal(size=(count, 3)) + ahead)
    depths = 10 ** random.uniform(-1, random.uniform(0, 6), (count, 1))
    points = centres[first] + depths * directions
    seen = unit(points @ rotation.T + translation - centres[second])
    seen = unit(seen + 0.7 * threshold * random.normal(size=(count, 3)))
    seen[random.random(count) < 0.05] *= -1
    known = {
        "rays": [centres[first], directions],
        "lines": [points, points + random.normal(size=(count, 3))],
        "points": [points],
    }
    return np.hstack([*known[kind], centres[second], seen]), rotation, translation


def poses_around(random, rotation, translation, threshold):
    """The last few are rotations only to the precision of float."""
    turns = random.normal(size=(POSES, 3)) * threshold * random.choice([0, 0.1, 3], (POSES, 1))
    rotations = Rotation.from_rotvec(turns).as_matrix() @ rotation
    rotations[-4:] += 3e-7 * random.normal(size=(4, 3, 3))
    return rotations, translation * random.choice([1, 1, 1, -1, 0, 1.01, 100], (POSES, 1))


def prepare(rows, kind, threshold):
    name = "relative" if kind == "rays" else "absolute"
    return raygem.PoseProblem(rows, threshold_rad=threshold, kind=name, threads=1)


@pytest.mark.parametrize("kind", ["rays", "lines", "points"])
@pytest.mark.parametrize("decades", [(-7, -4), (-4, -2), (-2, 0.19)])
def test_counts_equal_those_of_double(kind, decades):
    random = np.random.default_rng(1)
    inliers = 0
    for _ in range(60):
        threshold = 10 ** random.uniform(*decades)
        rows, *truth = random_problem(random, kind, threshold)
        # A few rows get a threshold of their own, within a hair of their miss.
        misses = prepare(rows, kind, threshold).misses_rad(*truth)
        hairs = random.choice([-1, 1], len(rows)) * 10 ** random.uniform(-6, -1, len(rows))
        is_near = (random.random(len(rows)) < 0.04) & (misses > threshold / 10) & (misses < 1.4)
        problem = prepare(rows, kind, np.where(is_near, misses * (1 + hairs), threshold))
        poses = poses_around(random, *truth, threshold)
        expected = problem.score_poses(*poses)[0]
        np.testing.assert_array_equal(problem.count_inliers(*poses), expected)
        inliers += expected.sum()
    assert inliers > 10_000


@pytest.mark.parametrize("far", [1e12, 1e25, 1e300])
def test_a_point_at_infinity_keeps_its_direction(far):
    random = np.random.default_rng(2)
    directions = unit(random.normal(size=(200, 3)))
    points = directions * np.where(np.arange(200) < 4, far, 5)[:, None]
    directions[:2] = unit(random.normal(size=(2, 3)))
    problem = prepare(np.hstack([points, np.zeros((200, 3)), directions]), "points", 1e-3)
    counts = problem.count_inliers(np.tile(np.eye(3), (POSES, 1, 1)), np.zeros((POSES, 3)))
    assert (counts == 198).all()
