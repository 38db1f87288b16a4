import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

import raygem
from scenes import assert_same_results, essential_of, noisy_matrices, random_poses


def norms(matrices):
    return np.linalg.norm(matrices, axis=(-2, -1))


def test_no_local_search_finds_a_nearer_matrix():
    def misfit(pose, target):
        return (essential_of(Rotation.from_rotvec(pose[:3]).as_matrix(), pose[3:]) - target).ravel()

    starts = np.random.default_rng(0).normal(size=(8, 6))
    for a in noisy_matrices(4, noise=3):
        best = min(least_squares(misfit, start, args=(a,)).cost for start in starts)
        assert norms(raygem.nearest(a) - a) == pytest.approx(np.sqrt(2 * best), rel=1e-6)


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float64, 1e-12), (np.float32, 2e-5)])
def test_each_output_is_what_its_name_says(dtype, tolerance):
    a = noisy_matrices(37).astype(dtype)
    result = raygem.correct(a)
    assert_array_equal(result.matrix, raygem.nearest(a))
    assert_allclose(essential_of(result.rotation, result.translation), result.matrix, 0, tolerance)
    assert_allclose(result.distance, norms(a - result.matrix), atol=tolerance)
    assert_array_equal(result.scale, 1)
    assert ((result.gap >= 0) & (result.gap < 100 * tolerance)).all()
    assert ((result.iterations >= 0) & (result.iterations < 100)).all()
    assert_array_equal(result.status, raygem.Status.CERTIFIED)
    for name in ("matrix", "rotation", "translation", "distance", "scale", "gap"):
        assert getattr(result, name).dtype == dtype


def test_up_to_scale_recovers_the_scale_and_its_sign():
    exact = essential_of(*random_poses(9))
    result = raygem.correct(-250 * exact, up_to_scale=True)
    assert_allclose(result.scale, -250)
    assert_allclose(result.matrix, exact, atol=1e-9)
    assert raygem.correct(np.zeros((6, 6)), up_to_scale=True).status == raygem.Status.ZERO_SCALE


def test_descent_says_where_it_stopped_in_a_local_minimum():
    a = noisy_matrices(300, noise=10)
    best, local = raygem.correct(a), raygem.correct(a, method="descent")
    worse = local.distance > best.distance + 1e-6
    assert worse.any()
    assert best.certified.all()
    assert_array_equal(local.status[worse], raygem.Status.NOT_CERTIFIED)
    rescued = raygem.correct(a, method="descent", start_rotations=best.rotation)
    assert_allclose(rescued.distance, best.distance)


def test_tolerance_and_iteration_cap_shorten_the_descent():
    a = noisy_matrices(50, noise=1)
    full = raygem.correct(a, method="descent").iterations
    assert raygem.correct(a, method="descent", max_iterations=2).iterations.max() == 2 < full.max()
    assert raygem.correct(a, method="descent", tolerance=1e-2).iterations.sum() < full.sum()


def test_a_nan_marks_only_its_own_matrix():
    a = noisy_matrices(5)
    clean = raygem.nearest(a)
    a[2, 1, 4] = np.nan
    result = raygem.correct(a)
    assert result.status[2] == raygem.Status.NOT_FINITE
    assert np.isnan(result.matrix[2]).all()
    assert_array_equal(np.delete(result.matrix, 2, 0), np.delete(clean, 2, 0))


@pytest.mark.parametrize("threads", [1, 2])
def test_every_array_of_a_batch_of_several_chunks_stays_in_step(threads):
    a = noisy_matrices(1001).astype(np.float32)
    starts = random_poses(1001)[0]
    picks = np.arange(270_001) % len(a)
    few = raygem.correct(a, start_rotations=starts)
    many = raygem.correct(a[picks], start_rotations=starts[picks], threads=threads)
    for name in few.__dataclass_fields__:
        assert np.array_equal(getattr(many, name), getattr(few, name)[picks]), name


def test_results_survive_pickling():
    result = raygem.correct(noisy_matrices(3))
    assert_same_results([pickle.loads(pickle.dumps(result))], [result])


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"method": "fast"}, ValueError, "method must be 'certified' or 'descent', not 'fast'"),
        ({"backend": 2}, ValueError, "backend must be 'auto', 'cpu' or 'cuda', not 2"),
        ({"threads": -1}, ValueError, "threads must be from 0 to"),
        ({"threads": 1.5}, TypeError, "threads must be an integer, not 1.5"),
        ({"max_iterations": 2**40}, ValueError, "max_iterations must be from 0 to"),
        ({"tolerance": float("nan")}, ValueError, "^tolerance must be finite"),
        ({"tolerance": "small"}, TypeError, "tolerance must be a number"),
        ({"stream": 1}, ValueError, "only to arrays on a CUDA device"),
        ({"start_rotations": np.eye(3)}, ValueError, r"start_rotations .* \(2, 3, 3\)"),
    ],
)
def test_a_bad_option_is_named_and_nothing_is_written(options, error, message):
    a = noisy_matrices(2)
    with pytest.raises(error, match=message):
        raygem.nearest(a, out=a, **options)
    assert_array_equal(a, noisy_matrices(2))
