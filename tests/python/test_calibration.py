import pickle
import tracemalloc
from itertools import combinations

import numpy as np
import pytest

import raygem
from calibration_scenes import (
    SIZE,
    chain,
    cloud,
    drive,
    frame_pairs,
    lens,
    look_aside,
    pan,
    stand,
    stereo,
    swerve,
)
from raygem import CameraChange, FramePair, Rig, refine_calibration
from raygem._calibration import refine_rigs
from raygem._calibration._plan import Links, neighbourhoods


def lone(*arguments):
    return Rig([lens(*arguments)])


def focal_of(rig, camera=0):
    return rig.cameras[camera][0][0, 0]


def wall(rng):
    return cloud(rng) * [1, 1, 0] + [0, 0, 8]


def screened(rig, pairs):
    """The result, and how many pairs were loaded."""
    links = np.array([(0, 0, len(pair.keypoints1), pair.same_frame) for pair in pairs])
    loaded = []
    (result,) = refine_rigs([rig], links, lambda index: loaded.append(index) or pairs[index])
    return result, len(loaded)


@pytest.fixture
def rng():
    return np.random.default_rng(20)


@pytest.mark.parametrize(
    ("true", "given"),
    [
        ((1200, 0), (1500, 0)),
        ((1200, 0), (744, 0)),
        ((1200, -0.1), (1200, 0)),
        ((1200, -0.2), (1900, 0)),
        ((1200, 0.1), (600, -0.05)),
        ((700, 0.04, "fisheye"), (850, 0, "fisheye")),
    ],
)
def test_a_rough_lens_is_mended(rng, true, given):
    pairs = frame_pairs(rng, lone(*true))
    result = refine_calibration(lone(*given), pairs)
    (change,), (matrix, distortion, *kind) = result.cameras, result.rig.cameras[0]
    assert (change.focal_factor != 1, change.radial_change != 0) == (
        true[0] != given[0],
        true[1] != given[1],
    )
    assert abs(matrix[0, 0] / true[0] - 1) < 3 * change.focal_sd < 0.02
    assert abs(distortion[0] - true[1]) < 3 * change.radial_sd < 0.02
    assert matrix[0, 0] == matrix[1, 1] == pytest.approx(given[0] * change.focal_factor)
    assert (matrix[:2, 2] == SIZE / 2).all()
    assert kind == list(true[2:])
    assert change.miss_px == pytest.approx(0.5, rel=0.2)
    assert not result.in_doubt
    assert screened(lone(*given), pairs)[0].cameras == result.cameras


@pytest.mark.parametrize(
    "given",
    [
        stereo((0.5, 0, 0)),
        stereo((0, 0.5, 0)),
        stereo((2, -2, 2)),
        stereo(first_turn=(0.3, 0.3, 0.3)),
    ],
)
def test_a_turned_camera_is_turned_back(rng, given):
    def second_from_first(rig):
        first, second = (np.vstack([pose, [0, 0, 0, 1]]) for pose in rig.cams_from_rig)
        return second @ np.linalg.inv(first)

    result = refine_calibration(given, frame_pairs(rng, stereo(), count=6))
    found, true = second_from_first(result.rig), second_from_first(stereo())
    assert np.abs(found[:3, :3] - true[:3, :3]).max() < np.radians(0.06)
    assert np.linalg.norm(found[:3, 3]) == pytest.approx(0.6, abs=1e-12)
    assert (result.rig.cams_from_rig[0] == given.cams_from_rig[0]).all()
    assert [change.moved for change in result.cameras] == [False, True]
    assert {(change.focal_factor, change.radial_change) for change in result.cameras} == {(1, 0)}


def test_a_standing_rig_shows_its_turn(rng):
    result = refine_calibration(stereo((0.5, 0, 0)), frame_pairs(rng, stereo(), stand, 4))
    assert result.cameras[1].turn_deg == pytest.approx((-0.5, 0, 0), abs=0.05)
    assert "turned by 0.5" in str(result)


def test_a_camera_that_only_pycolmap_knows_can_turn(rng):
    pytest.importorskip("pycolmap")
    cameras = [lens(), {"model": "FOV", "params": [1200, 1200, 800, 600, 0.5]}]
    pairs = frame_pairs(rng, stereo(cameras=cameras), count=5)
    given = stereo((0.5, 0, 0), cameras=cameras)
    result = refine_calibration(given, pairs)
    assert result.cameras[1].turn_deg == pytest.approx((-0.5, 0, 0), abs=0.05)
    assert result.rig.cameras[1] == given.cameras[1]


@pytest.mark.parametrize(
    ("rig", "scene"),
    [
        (lone(), {}),
        (lone(), {"wrong": 0.6}),
        (lone(), {"noise_px": 1.5}),
        (lone(), {"noise_px": 0, "wrong": 0}),
        (lone(), {"motion": drive}),
        (lone(), {"motion": pan}),
        (lone(), {"motion": stand}),
        (lone(), {"points": wall(np.random.default_rng(0))}),
        (lone(1200, -0.2), {}),
        (stereo(), {"count": 5}),
        (stereo(), {"count": 5, "motion": drive}),
        (stereo(), {"count": 5, "motion": stand}),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_a_good_calibration_stays(rig, scene, seed):
    result = refine_calibration(rig, frame_pairs(np.random.default_rng(seed), rig, **scene))
    assert result.rig is rig
    assert not result.moved
    assert not result.in_doubt


def test_a_good_calibration_is_screened_on_a_few_pairs(rng):
    result, loaded = screened(lone(), frame_pairs(rng, lone()))
    assert not result.moved
    assert loaded == 5


def test_an_error_that_does_not_matter_stays(rng):
    result = refine_calibration(lone(1212), frame_pairs(rng, lone(), noise_px=0.1))
    assert result.cameras[0].focal_sd < 0.002
    assert not result.moved


@pytest.mark.parametrize(("given", "factor"), [(1200, 1), (1500, 0.8)])
def test_false_pairs_are_outvoted(rng, given, factor):
    """They have the most matches, and agree with each other on another focal length."""
    false = frame_pairs(rng, lone(900), count=4, points=cloud(rng, 600), wrong=0)
    noise = [FramePair(*rng.uniform(0, SIZE, (2, 300, 2))) for _ in range(3)]
    result = refine_calibration(lone(given), false + noise + frame_pairs(rng, lone()))
    assert result.cameras[0].focal_factor == pytest.approx(factor, abs=0.01 * (factor != 1))


def test_one_pair_is_not_believed(rng):
    pairs = frame_pairs(rng, lone(), count=3)
    assert refine_calibration(lone(1500), pairs).moved
    assert not refine_calibration(lone(1500), pairs[:1]).moved


def test_a_guess_is_replaced_however_near_it_was(rng):
    result = refine_calibration(lone(1210), frame_pairs(rng, lone()), unknown_focal=True)
    assert focal_of(result.rig) == pytest.approx(1200, abs=6)
    assert not result.in_doubt


@pytest.mark.parametrize(
    "scene", [{"motion": drive}, {"motion": pan}, {"points": wall(np.random.default_rng(0))}]
)
def test_a_guess_that_nothing_tests_stays_in_doubt(rng, scene):
    result = refine_calibration(lone(), frame_pairs(rng, lone(), **scene), unknown_focal=[0])
    assert result.in_doubt
    assert result.cameras[0].miss_px < 1
    assert "in doubt" in str(result)


def test_a_flat_scene_shows_distortion_but_no_focal_length(rng):
    result = refine_calibration(lone(), frame_pairs(rng, lone(1200, -0.1), points=wall(rng)))
    assert result.cameras[0].focal_factor == 1
    assert result.cameras[0].radial_change == pytest.approx(-0.1, abs=0.02)


@pytest.mark.parametrize(("given", "radial"), [(1500, 0), (744, 0), (1500, -0.1)])
@pytest.mark.parametrize("seed", range(6))
def test_a_pure_turn_leaves_a_wrong_lens_right_or_unmoved_or_in_doubt(given, radial, seed):
    pairs = frame_pairs(np.random.default_rng(seed), lone(1200, radial), pan)
    result = refine_calibration(lone(given), pairs)
    (change,) = result.cameras
    assert change.focal_factor == 1 or focal_of(result.rig) == pytest.approx(1200, rel=0.05)
    assert change.in_doubt or not change.moved


@pytest.mark.parametrize("seed", range(4))
def test_a_lens_that_forward_motion_refutes_is_mended_or_in_doubt(seed):
    pairs = frame_pairs(np.random.default_rng(seed), lone(1200, -0.1), swerve, noise_px=0.2)
    result, _ = screened(lone(744), pairs)
    assert result.cameras[0].radial_change == pytest.approx(-0.1, abs=0.04)
    assert result.in_doubt or focal_of(result.rig) == pytest.approx(1200, rel=0.05)
    assert not refine_calibration(lone(1200, -0.1), pairs).in_doubt


def video(rng):
    """The further two frames are apart, the fewer matches they keep."""
    pairs = frame_pairs(rng, lone(), look_aside, 32, cloud(rng, 600), wrong=0.05, noise_px=0.3)
    gaps = [second - first for first, second in combinations(range(32), 2)]
    kept = {1: 400, 16: 120}
    return [
        FramePair(pair.keypoints1[: kept[gap]], pair.keypoints2[: kept[gap]])
        for pair, gap in zip(pairs, gaps, strict=True)
        if gap in kept
    ]


@pytest.mark.parametrize(("given", "is_wrong"), [(1200, False), (1600, True), (900, True)])
@pytest.mark.parametrize("seed", range(2))
def test_wide_pairs_refute_a_focal_length_that_the_strong_ones_let_pass(given, is_wrong, seed):
    pairs = video(np.random.default_rng(seed))
    for result in refine_calibration(lone(given), pairs), screened(lone(given), pairs)[0]:
        assert result.in_doubt == is_wrong
        assert not result.moved
        assert is_wrong or result.cameras[0].focal_sd < 0.1


@pytest.mark.parametrize("seed", range(4))
def test_the_deviation_reaches_a_focal_length_that_fits_as_well(seed):
    """As with repeated structure, each pair has a second set of matches with a pose of its own."""
    rng = np.random.default_rng(seed)
    layers = [frame_pairs(rng, lone(focal), wrong=0) for focal in (1200, 800)]
    pairs = []
    for index, both in enumerate(zip(*layers, strict=True)):
        counts = (55, 45) if index % 2 else (45, 55)
        sets = [np.array(pair[:2])[:, :count] for pair, count in zip(both, counts, strict=True)]
        pairs.append(FramePair(*np.concatenate(sets, axis=1)))
    result = refine_calibration(lone(1500), pairs)
    assert result.in_doubt
    assert np.log(1200 / 800) < 4 * result.cameras[0].focal_sd


def test_a_camera_that_is_untested_among_wrong_ones_is_in_doubt(rng):
    given = [lone(focal) for focal in 1200 * 1.2 ** rng.uniform(-1, 1, 7)]
    pairs = frame_pairs(rng, [lone()] * 6)
    pairs.append(frame_pairs(rng, lone(), drive, 2)[0]._replace(rigs=(0, 6)))
    assert [result.in_doubt for result in refine_calibration(given, pairs)] == [False] * 6 + [True]


def test_what_is_to_be_kept_stays(rng):
    pairs = frame_pairs(rng, stereo(cameras=[lens(1200, -0.1)] * 2), count=5)
    given = stereo((0.5, 0, 0), cameras=[lens(1300)] * 2)

    def moved(**options):
        change = refine_calibration(given, pairs, **options).cameras[1]
        return change.focal_factor != 1, change.radial_change != 0, any(change.turn_deg)

    assert moved() == (True, True, True)
    assert moved(keep="radial") == (True, False, True)
    assert moved(keep=["focal", "radial"]) == (False, False, True)
    assert moved(keep=["focal", "radial", "turn"]) == (False, False, False)
    assert not moved(keep="turn")[2]


@pytest.mark.parametrize("unknown", [False, True])
def test_a_camera_for_each_image(rng, unknown):
    focals = 1200 * 1.2 ** rng.uniform(-1, 1, 8)
    pairs = frame_pairs(rng, [lone(focal) for focal in focals])
    results = refine_calibration([lone(1400)] * 8 + [lone(1000)], pairs, unknown_focal=unknown)
    assert [focal_of(result.rig) for result in results[:8]] == pytest.approx(focals, rel=0.01)
    assert [result.in_doubt for result in results] == [False] * 8 + [unknown]


def test_only_the_image_that_is_off_moves(rng):
    pairs = frame_pairs(rng, [lone(1500 if image == 3 else 1200) for image in range(8)])
    results = refine_calibration([lone()] * 8, pairs)
    assert [result.moved for result in results] == [image == 3 for image in range(8)]
    assert focal_of(results[3].rig) == pytest.approx(1500, rel=0.01)


def test_an_image_without_matches_follows_the_cameras_like_it(rng):
    results = refine_calibration([lone(1500)] * 7, frame_pairs(rng, [lone()] * 6))
    assert focal_of(results[6].rig) == focal_of(results[0].rig) == pytest.approx(1200, rel=0.01)


def test_many_cameras_are_refined_a_neighbourhood_at_a_time(rng):
    truth = [lone(1200)] * 100
    given = [lone(focal) for focal in 1200 * 1.2 ** rng.uniform(-1, 1, 100)]
    links, load = chain(rng, truth)
    results = refine_rigs(given, links, load)
    assert [focal_of(result.rig) for result in results] == pytest.approx([1200] * 100, rel=0.02)


def test_no_camera_of_a_chain_is_left_for_a_fit_of_its_own(rng):
    ends = np.array([(i, j) for i in range(200) for j in range(i + 1, min(i + 4, 200))])
    links = Links(ends, rng.integers(100, 140, len(ends)), np.zeros(len(ends), bool))
    settled = [near.settled for near in neighbourhoods(links, [1] * 200)]
    assert sum(settled) == 200
    assert min(settled) > 1


def test_memory_does_not_grow_with_the_matches(rng):
    pairs = frame_pairs(rng, lone())

    def peak_bytes(repeats):
        def load(index):
            return FramePair(*(np.tile(side, (repeats, 1)) for side in pairs[index][:2]))

        links = np.array([(0, 0, repeats * len(pair.keypoints1), 0) for pair in pairs])
        tracemalloc.start()
        assert refine_rigs([lone(1500)], links, load)[0].moved
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert peak_bytes(400) < 2 * peak_bytes(40)


def test_the_threads_do_not_change_a_bit(rng):
    pairs = frame_pairs(rng, stereo(), count=5)
    given = stereo((0.5, 0, 0), cameras=[lens(1400, 0.05)] * 2)
    one, three = (refine_calibration(given, pairs, threads=threads) for threads in (1, 3))
    assert one.moved
    assert one.cameras == three.cameras


def test_keypoints_without_a_ray_are_wrong_matches(rng):
    pairs = frame_pairs(rng, lone())
    for pair in pairs:
        pair.keypoints1[:4] = [[np.nan, 0], [np.inf, 1], [1e300, -1e300], SIZE / 2]
    result = refine_calibration(lone(1500), [pair[:2] for pair in pairs])
    assert focal_of(result.rig) == pytest.approx(1200, rel=0.01)


@pytest.mark.parametrize(
    "pairs",
    [
        [],
        [([], [])],
        [(np.ones((50, 2)), np.zeros((50, 2)))] * 3,
        [np.full((2, 50, 2), np.nan).tolist()] * 3,
    ],
)
def test_useless_matches_change_nothing(pairs):
    assert refine_calibration(lone(), pairs).cameras == (CameraChange(),)
    assert refine_calibration(lone(), pairs, unknown_focal=True).in_doubt


PIXELS = np.zeros((30, 2))


@pytest.mark.parametrize(
    ("rig", "pairs", "options", "error", "message"),
    [
        (lens(), [], {}, TypeError, "must be a raygem.Rig"),
        ([], [], {}, TypeError, "one or more"),
        (Rig([lens()] * 129, [np.eye(4)] * 129), [], {}, ValueError, "129 cameras"),
        (lone(), None, {}, TypeError, "pairs must be"),
        (lone(), [PIXELS], {}, TypeError, r"pairs\[0\] must be"),
        (lone(), [(PIXELS, PIXELS[1:])], {}, ValueError, r"pairs\[0\].keypoints2 must have shape"),
        (lone(), [(PIXELS.T, PIXELS)], {}, ValueError, r"keypoints1 must have shape \(n, 2\)"),
        (stereo(), [(PIXELS, PIXELS)], {}, ValueError, "cameras1 is needed"),
        (stereo(), [(PIXELS, PIXELS, 0, 2)], {}, ValueError, "cameras2 must be .* less than 2"),
        (lone(), [FramePair(PIXELS, PIXELS, rigs=(0, 1))], {}, ValueError, "rigs must be"),
        ([lone()] * 2, [(PIXELS, PIXELS)], {}, ValueError, r"pairs\[0\].rigs is needed"),
        (
            [lone()] * 2,
            [FramePair(PIXELS, PIXELS, same_frame=True, rigs=(0, 1))],
            {},
            ValueError,
            "two rigs",
        ),
        (lone(), [], {"threshold_px": 0}, ValueError, "threshold_px"),
        (lone(), [], {"unknown_focal": [1]}, ValueError, "index of no camera"),
        (lone(), [], {"unknown_focal": 0}, TypeError, "unknown_focal must be"),
        (lone(), [], {"keep": "centre"}, ValueError, "keep takes"),
        (lone(), [], {"seed": -1}, ValueError, "seed"),
        (lone(), [], {"threads": 1.5}, TypeError, "threads"),
    ],
)
def test_bad_input_is_named(rig, pairs, options, error, message):
    with pytest.raises(error, match=message):
        refine_calibration(rig, pairs, **options)


@pytest.mark.parametrize(
    ("model", "params", "changed_model"),
    [
        ("SIMPLE_PINHOLE", [1200, 800, 600], "SIMPLE_RADIAL"),
        ("PINHOLE", [1200, 1210, 800, 600], "OPENCV"),
        ("RADIAL", [1200, 800, 600, 0.05, 0.01], "RADIAL"),
        ("FISHEYE", [1200, 1210, 800, 600], "OPENCV_FISHEYE"),
        ("SIMPLE_RADIAL_FISHEYE", [1200, 800, 600, 0.05], "SIMPLE_RADIAL_FISHEYE"),
    ],
)
def test_a_change_applies_to_a_colmap_camera(model, params, changed_model):
    camera = {"model": model, "params": params}
    assert CameraChange(focal_factor=2).applied_to(camera)[0] == model
    new_model, new_params = CameraChange(focal_factor=2, radial_change=-0.1).applied_to(camera)
    assert new_model == changed_model
    before, after = Rig(
        [camera, {"model": new_model, "params": new_params}], [np.eye(4)] * 2
    ).cameras
    assert (after[0] == before[0] * [[2, 2, 1], [2, 2, 1], [1, 1, 1]]).all()
    assert after[1] == pytest.approx(before[1] - 0.1 * np.eye(len(before[1]))[0])


def test_a_result_can_be_pickled(rng):
    result = refine_calibration(lone(1500), frame_pairs(rng, lone(), count=4))
    copy = pickle.loads(pickle.dumps(result))
    assert isinstance(copy, raygem.Calibration)
    assert copy.cameras == result.cameras
    assert focal_of(copy.rig) == focal_of(result.rig)
