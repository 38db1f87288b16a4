import numpy as np
import pytest
from numpy.testing import assert_allclose

import raygem
from scenes import essential_of, random_poses

pytestmark = pytest.mark.parametrize(("dtype", "atol"), [(np.float64, 1e-12), (np.float32, 1e-5)])


def test_pose_to_matrix_and_back(dtype, atol):
    rotation, translation = random_poses(6)
    pose = rotation.reshape(2, 3, 3, 3).astype(dtype), translation.reshape(2, 3, 3).astype(dtype)
    matrix = raygem.matrix_from_pose(*pose)
    assert_allclose(matrix, essential_of(*pose), atol=atol, strict=True)
    for found, expected in zip(raygem.pose_from_matrix(matrix), pose, strict=True):
        assert_allclose(found, expected, atol=atol, strict=True)


def test_a_pose_of_mixed_types_takes_the_wider_and_its_shapes_must_agree(dtype, atol):
    matrix = raygem.matrix_from_pose(np.eye(3, dtype=dtype), [1, 2, 3])
    assert_allclose(matrix, essential_of(np.eye(3), np.array([1, 2, 3])), atol=atol, strict=True)
    with pytest.raises(ValueError, match=r"translation must have shape \(3,\), not \(2, 3\)"):
        raygem.matrix_from_pose(np.eye(3, dtype=dtype), np.zeros((2, 3)))


def test_line_from_ray_over_more_than_one_chunk(dtype, atol):
    rays = np.random.default_rng(0).normal(size=(70_000, 6)).astype(dtype)
    lines = np.c_[rays[:, 3:], np.cross(rays[:, :3], rays[:, 3:])]
    assert_allclose(raygem.line_from_ray(rays), lines, atol=atol, strict=True)
    assert raygem.line_from_ray(rays[:0]).shape == (0, 6)


def test_nearest_central_agrees_with_the_svd(dtype, atol):
    a = np.random.default_rng(0).normal(size=(20, 3, 3)).astype(dtype)
    left, values, right = np.linalg.svd(a)
    expected = values[:, :2].mean(axis=1)[:, None, None] * left[..., :2] @ right[:, :2]
    assert_allclose(raygem.nearest_central(a), expected, atol=10 * atol, strict=True)
