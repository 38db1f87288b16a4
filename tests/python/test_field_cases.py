"""Markers, a few points, repeated structure and tracks get the answer that their data allow."""

from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from scipy.stats import binom

import raygem
from field_scenes import (
    THRESHOLD_RAD,
    dominant_plane,
    markers,
    one_camera,
    points,
    still_and_two_motions,
    tracks,
    turntable,
    two_speeds,
)

SEED, REGION_999 = 11, 22.5


class Case(NamedTuple):
    """The answer is a "pose"; a "flag", with the truth as one of two poses; "nothing"; or, for
    "doubt", anything but a wrong pose with no flag."""

    make: object
    answer: str
    within_deg: float = 1
    count: int = 200


CASES = {
    "one_marker": Case(markers, "pose", 6),
    "one_marker_seen_squarely": Case(partial(markers, tilt=3), "pose", 12),
    "one_small_marker": Case(partial(markers, distance=1.5, tilt=20), "pose", 20),
    "two_far_markers": Case(partial(markers, distance=3, tilt=5, places=(-0.1, 0.1)), "doubt"),
    "four_points": Case(partial(points, count=4), "pose", 2),
    "six_points": Case(points, "pose"),
    "six_points_among_fourteen": Case(partial(points, wrong=8), "pose"),
    "four_unrelated_points": Case(partial(points, count=0, wrong=4), "nothing"),
    "five_unrelated_points": Case(partial(points, count=0, wrong=5), "nothing"),
    "ten_candidates_a_keypoint": Case(partial(points, count=30, candidates=10), "pose", count=40),
    "facade": Case(partial(points, count=100, moved=100, shift=2, depth=(10, 10)), "flag"),
    "facade_among_wrong_matches": Case(
        partial(points, count=60, moved=60, wrong=180, shift=0.5, depth=(10, 10)), "flag"
    ),
    "two_places_and_far_points": Case(partial(points, count=60, moved=60, far=60), "flag"),
    "still_and_two_motions": Case(still_and_two_motions, "doubt", count=60),
    "ten_tracks_among_twenty": Case(partial(tracks, count=10, wrong=10), "pose", count=60),
    "unrelated_tracks": Case(tracks, "nothing", count=20),
    "unrelated_windows": Case(partial(one_camera, wrong=10, corners=4), "nothing", count=60),
}


def estimate(rows, **options):
    call = raygem.absolute_pose if rows.shape[1] == 9 else raygem.relative_pose
    return call(rows, threshold_rad=THRESHOLD_RAD, **options)


def problems_of(make, count):
    return (make(np.random.default_rng([SEED, index])) for index in range(count))


def is_near(error, degrees):
    return np.linalg.norm(error[:3]) < np.radians(degrees) and np.linalg.norm(error[3:]) < 0.25


def misleading_and_useful(case, rows, rotation, translation):
    found = estimate(rows)
    if case.answer == "nothing" or not found.has_pose:
        return found.has_pose, case.answer in ("nothing", "doubt")
    poses = [(found.rotation, found.translation), (found.other_rotation, found.other_translation)]
    errors = [
        np.r_[Rotation.from_matrix(rotation @ r.T).as_rotvec(), translation - t]
        for r, t in poses[: 1 + found.ambiguous]
    ]
    is_outside = errors[0] @ np.linalg.solve(found.covariance, errors[0]) > REGION_999
    is_wrong = case.answer == "flag" or (is_outside and not is_near(errors[0], 1))
    is_useful = case.answer == "doubt" or any(is_near(e, case.within_deg) for e in errors)
    return is_wrong and not found.ambiguous, is_useful


@cache
def marks_of(name):
    case = CASES[name]
    return np.array([misleading_and_useful(case, *p) for p in problems_of(case.make, case.count)])


@pytest.mark.parametrize("name", CASES)
def test_each_case_gets_its_answer(name):
    misleading, useful = marks_of(name).T
    assert misleading.sum() <= binom.ppf(0.995, len(misleading), 0.01)
    assert (~useful).sum() <= binom.ppf(0.995, len(useful), 0.05)


def test_few_mislead_over_all_cases():
    assert np.vstack([marks_of(name) for name in CASES])[:, 0].mean() < 0.005


def test_a_near_marker_is_usable_and_a_small_one_gives_both_poses():
    near = [estimate(rows).usable for rows, *_ in problems_of(markers, 100)]
    small = [
        estimate(rows).ambiguous for rows, *_ in problems_of(CASES["one_small_marker"].make, 100)
    ]
    assert sum(near) >= 90
    assert sum(small) >= 70


def test_a_marker_of_sixteen_pixels_is_not_refused():
    tiny = problems_of(partial(markers, distance=5, tilt=40), 100)
    assert sum(estimate(rows).has_pose for rows, *_ in tiny) >= 95


def test_three_points_are_too_few():
    rows, *_ = markers(np.random.default_rng(SEED))
    assert estimate(rows[:3]).status == "too_few_rows"


def test_a_second_speed_differs_only_in_length():
    results = [estimate(rows) for rows, *_ in problems_of(two_speeds, 40)]
    flagged = [result for result in results if result.ambiguous]
    assert len(flagged) >= 30
    assert sum(result.only_length_differs for result in flagged) >= len(flagged) - 2
    assert not any(result.usable or result.pure_turn for result in flagged)


@pytest.mark.parametrize("still", [400, 1000])
def test_a_turntable_before_a_still_room_is_flagged(still):
    problems = problems_of(partial(turntable, still=still), 40)
    results = [raygem.relative_pose(rows, threshold_rad=2 * THRESHOLD_RAD) for rows in problems]
    assert sum(result.status == "no_motion" and result.ambiguous for result in results) >= 38


def test_the_search_does_not_stop_on_a_dominant_plane():
    results = [estimate(rows) for rows, *_ in problems_of(dominant_plane, 100)]
    assert sum(result.inliers[300:330].sum() >= 27 for result in results) >= 97


def test_a_hopeless_search_stops_once_no_pose_could_pass():
    for rows, *_ in problems_of(one_camera, 10):
        result = estimate(rows)
        assert result.status == "no_consensus"
        assert result.iterations < 10_000


def test_stopping_early_loses_hardly_a_pose_that_would_pass():
    problems = [rows for rows, *_ in problems_of(partial(one_camera, count=14, wrong=26), 40)]
    early = sum(estimate(rows).has_pose for rows in problems)
    late = sum(estimate(rows, min_iterations=30_000).has_pose for rows in problems)
    assert late >= 25
    assert early >= late - 3
