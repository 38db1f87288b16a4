"""Thresholds for each row, qualities, first poses and the least inliers worth finding."""

import numpy as np
import pytest

import raygem.dask
from scenes import CENTRES, THRESHOLD_RAD, assert_same_results, scene
from solving import each_kind, solve, solve_many


@each_kind
def test_each_row_is_held_to_its_own_threshold(kind):
    problem = scene(kind, wrong=0)
    thresholds = np.full(200, THRESHOLD_RAD)
    thresholds[::10] = 1e-7
    inliers = solve(problem.rows, kind, threshold_rad=thresholds).inliers
    assert inliers[thresholds == THRESHOLD_RAD].all()
    assert inliers[::10].mean() < 0.4


@each_kind
def test_qualities_and_a_first_pose_find_what_a_short_search_cannot(kind):
    problem = scene(kind, 600, wrong=0.93, centres=CENTRES[:2])
    short = {"max_iterations": 64 if kind == "points" else 1000}
    assert not solve(problem.rows, kind, **short).has_pose
    pose = problem.rotation, problem.translation
    helped = solve(problem.rows, kind, first_pose=pose, **short)
    assert np.mean(helped.inliers == problem.right) > 0.98
    assert solve(problem.rows, kind, first_pose=helped, **short).has_pose
    ranked = solve(problem.rows, kind, quality=problem.right, max_iterations=20_000)
    assert np.mean(ranked.inliers == problem.right) > 0.98


@pytest.mark.parametrize("least", [{"min_inliers": 100}, {"min_inlier_share": 0.5}])
def test_a_least_count_ends_a_hopeless_search_and_refuses_a_lesser_pose(least):
    rows = scene(wrong=1).rows
    assert 10 * solve(rows, **least).iterations < solve(rows).iterations
    assert solve(scene(wrong=0.6).rows, **least).status == "no_consensus"
    assert solve(scene(wrong=0.4).rows, **least).status == "ok"


def knowledge_of(problems):
    rng = np.random.default_rng(0)
    first, second, third = problems
    return {
        "threshold_rad": [THRESHOLD_RAD * rng.uniform(1, 2, len(first.rows)), 1e-3, 3e-3],
        "quality": [None, rng.random(len(second.rows)), third.right],
        "first_pose": [None, None, (third.rotation, third.translation)],
    }


@each_kind
def test_many_problems_take_an_entry_each(kind):
    problems = [scene(kind, count, wrong=0.5, seed=count) for count in (150, 90, 200)]
    known, rows = knowledge_of(problems), [problem.rows for problem in problems]
    singly = [solve(rows[i], kind, **{k: v[i] for k, v in known.items()}) for i in range(3)]
    assert_same_results(solve_many(iter(rows), kind, **known), singly)
    spread = raygem.dask.relative_poses if kind == "relative" else raygem.dask.absolute_poses
    assert_same_results(spread(rows, batch_size=2, client="synchronous", **known), singly)


def test_a_pixel_with_no_ray_is_an_invalid_row_whatever_its_threshold():
    rows, thresholds = scene().rows, np.full(200, THRESHOLD_RAD)
    rows[7, 3:6] = thresholds[7] = np.nan
    assert solve(rows, threshold_rad=thresholds).invalid_row == 7


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"threshold_rad": [1e-3] * 3}, ValueError, "an entry for each of 2 problems, not 3"),
        ({"threshold_rad": [1e-3]}, ValueError, "an entry for each of 2 problems, not 1"),
        ({"threshold_rad": [1e-3, [1e-3] * 8]}, ValueError, r"threshold_rad\[1\] .* shape \(9,\)"),
        ({"threshold_rad": [1e-3, [2.0] * 9]}, ValueError, r"threshold_rad\[1\] .* 2.0 in row 0"),
        ({"threshold_rad": [1e-3, 2]}, ValueError, r"threshold_rad\[1\] must be above 0"),
        ({"quality": [None, [np.nan] * 9]}, ValueError, r"quality\[1\] is NaN in row 0"),
        ({"first_pose": [None, np.eye(4)]}, TypeError, r"first_pose\[1\] must be a pair"),
        ({"first_pose": [(np.eye(3), [0]), None]}, ValueError, r"first_pose\[0\]'s translation"),
    ],
)
def test_bad_knowledge_is_named(options, error, message):
    with pytest.raises(error, match=message):
        solve_many([np.ones((9, 12))] * 2, **options)
