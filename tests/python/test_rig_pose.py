"""A pose from pixels in one call, against the estimators on the same rays."""

import pickle
from types import SimpleNamespace

import numpy as np
import pycolmap
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.transform import Rotation

import raygem
from scenes import degrees_between, unit

COUNT = 200
TURN, SHIFT = Rotation.from_rotvec([0.05, -0.1, 0.02]).as_matrix(), np.array([0.6, -0.1, 0.3])
CAMS_FROM_RIG = [np.eye(4)[:3], np.c_[Rotation.from_rotvec([0, 0.1, 0]).as_matrix(), [-1, 0.2, 0]]]
RADIAL = pycolmap.Camera(model="SIMPLE_RADIAL", params=[700, 500, 400, -0.1])
FISHEYE = pycolmap.Camera(model="SIMPLE_RADIAL_FISHEYE", params=[400, 500, 400, 0.02])
SERVED_BY_PEER = pycolmap.Camera(model="FOV", params=[500, 510, 500, 400, 0.7])


def simulate(cameras, seed=0):
    """A fifth of the matches are wrong, and a tenth have no ray."""
    rng = np.random.default_rng(seed)
    points = rng.uniform([-3, -2, 5], [3, 2, 10], (COUNT, 3))
    indices = rng.integers(len(cameras), size=(2, COUNT))
    pixels = rng.normal(scale=0.2, size=(2, COUNT, 2))
    for side, in_rig in enumerate([points, points @ TURN.T + SHIFT]):
        for index, (camera, pose) in enumerate(zip(cameras, CAMS_FROM_RIG, strict=False)):
            seen = indices[side] == index
            pixels[side, seen] += camera.img_from_cam(in_rig[seen] @ pose[:, :3].T + pose[:, 3])
    pixels[1, ::5] = rng.permutation(pixels[1, ::5])
    pixels[1, 1::10] = np.nan
    rig = raygem.Rig(cameras, CAMS_FROM_RIG[: len(cameras)])
    return SimpleNamespace(rig=rig, points=points, pixels=pixels, indices=indices)


@pytest.fixture(params=[FISHEYE, SERVED_BY_PEER], ids=["own", "peer"])
def scene(request):
    return simulate([RADIAL, request.param])


def arguments(scene, kind):
    if kind == "relative":
        return [*scene.pixels, *scene.indices]
    return [scene.pixels[1], scene.points, scene.indices[1]]


def solve(scene, kind, **options):
    return getattr(scene.rig, f"{kind}_pose")(*arguments(scene, kind), threshold_px=1, **options)


both_kinds = pytest.mark.parametrize("kind", ["relative", "absolute"])


@both_kinds
def test_it_is_the_estimators_result_for_the_matches_that_have_rays(scene, kind):
    (first, second), (cameras1, cameras2) = scene.pixels, scene.indices
    rays, thresholds = scene.rig.rays_and_thresholds(1, second, cameras2)
    rows = np.c_[scene.points, rays]
    if kind == "relative":
        rows = np.c_[scene.rig.rays(first, cameras1), rays]
        thresholds = scene.rig.pair_thresholds_rad(1, first, cameras1, second, cameras2)
    kept, quality = ~np.isnan(second[:, 0]), np.cos(np.arange(COUNT))
    expected = getattr(raygem, f"{kind}_pose")(
        rows[kept], threshold_rad=thresholds[kept], quality=quality[kept], seed=3, min_iterations=99
    )
    found = solve(scene, kind, quality=quality, seed=3, min_iterations=99)
    assert found.usable
    assert degrees_between(found.rotation, TURN) < 0.1
    assert_allclose(found.translation, SHIFT, atol=0.02)
    assert_allclose(found.translation, expected.translation, atol=1e-6)
    assert found.iterations == expected.iterations
    assert_array_equal(found.inliers[kept], expected.inliers)
    assert not found.inliers[~kept].any()


@both_kinds
def test_a_match_without_a_ray_counts_against_the_least_share(scene, kind):
    share = solve(scene, kind).inlier_count / COUNT
    assert solve(scene, kind, min_inlier_share=share - 0.02).usable
    assert solve(scene, kind, min_inlier_share=share + 0.02).status == "no_consensus"


def test_keypoints_on_world_lines_fix_the_pose(scene):
    along = np.random.default_rng(1).normal(size=(COUNT, 3))
    lines = np.stack([scene.points - along, scene.points + 2 * along], axis=1)
    worlds = [lines, scene.points, lines]
    results = scene.rig.absolute_poses(
        [scene.pixels[1]] * 3, worlds, [scene.indices[1]] * 3, threshold_px=1
    )
    for result in results:
        assert result.usable
        assert_allclose(result.translation, SHIFT, atol=0.02)
        assert not result.inliers[1::10].any()


@pytest.mark.parametrize("dtype", [np.int64, np.int32, np.uint8, ">i8"])
def test_arrays_of_any_type_and_layout_give_the_same_pose(dtype):
    scene = simulate([RADIAL, FISHEYE])
    expected = solve(scene, "relative")
    scene.pixels = np.asfortranarray(scene.pixels)
    for order in "CF":
        scene.indices = scene.indices.astype(dtype, order)
        assert_array_equal(solve(scene, "relative").translation, expected.translation)


@pytest.mark.parametrize("kind", ["relative", "absolute", "lines"])
def test_arrays_that_are_read_in_place_give_what_lists_give(kind):
    scene = simulate([RADIAL, FISHEYE])
    if kind == "lines":
        along = np.random.default_rng(1).normal(size=(COUNT, 3))
        scene.points, kind = np.stack([scene.points, scene.points + along], axis=1), "absolute"
    method, arrays = getattr(scene.rig, f"{kind}_pose"), arguments(scene, kind)
    found = method(*arrays, threshold_px=1.5, seed=4)
    assert found.usable
    for index in range(len(arrays)):
        given = [array.tolist() if i == index else array for i, array in enumerate(arrays)]
        assert pickle.dumps(method(*given, threshold_px=1.5, seed=4)) == pickle.dumps(found)


def test_an_invalid_point_is_named_by_its_match(scene):
    scene.points[50] = np.inf
    assert solve(scene, "absolute").invalid_row == 50


@both_kinds
def test_many_problems_get_the_results_of_their_own_calls(scene, kind):
    spans = [slice(0, 200), slice(0, 0), slice(20, 120), slice(1, 2), slice(50, 190)]
    hints = {
        "threshold_px": [1, 1, 2, 1, 1],
        "quality": [None, None, None, [1], np.arange(140)],
        "first_pose": [(TURN, SHIFT), None, None, None, None],
    }
    columns = [[array[span] for span in spans] for array in arguments(scene, kind)]
    many = getattr(scene.rig, f"{kind}_poses")
    results = many(iter(columns[0]), *columns[1:], **hints, threads=2)
    assert [result.has_pose for result in results] == [True, False, True, False, True]
    for index, result in enumerate(results):
        own = getattr(scene.rig, f"{kind}_pose")(
            *(column[index] for column in columns),
            **{name: entries[index] for name, entries in hints.items()},
        )
        assert_array_equal(result.translation, own.translation)
        assert_array_equal(result.inliers, own.inliers)
    assert many([], [], threshold_px=1) == []
    with pytest.raises(ValueError, match="confidence"):
        many([], [], threshold_px=1, confidence=2)


@pytest.mark.parametrize("camera", [FISHEYE, SERVED_BY_PEER], ids=["own", "peer"])
def test_two_single_cameras_as_two_rigs_or_as_one(camera):
    first, second = simulate([RADIAL]).pixels[0], simulate([camera]).pixels[1]
    found = raygem.Rig([RADIAL]).relative_pose(
        first[:, None], second, threshold_px=1, rig2=raygem.Rig([camera])
    )
    assert (found.status, found.usable) == ("scale_unobservable", True)
    assert_allclose(found.translation, unit(SHIFT), atol=0.02)
    both = raygem.Rig([RADIAL, camera], [np.eye(4)] * 2)
    for result in both.relative_poses([first] * 2, [second] * 2, 0, [1, 1], threshold_px=1):
        assert_array_equal(result.translation, found.translation)


PIXELS, ZEROS = np.ones((9, 2)), np.zeros(9, int)


@pytest.mark.parametrize(
    ("method", "given", "options", "message"),
    [
        ("relative_pose", (PIXELS, PIXELS), {}, "cameras1 is needed"),
        ("relative_pose", (PIXELS, PIXELS, 0, 2), {}, "cameras2 must be .* less than 2, not 2"),
        ("relative_pose", (PIXELS, PIXELS, 0, -np.arange(9)), {}, "cameras2 must be at least 0"),
        ("relative_pose", (PIXELS, PIXELS, 0, np.zeros(9)), {}, "cameras2 must hold integers"),
        ("relative_pose", (PIXELS, PIXELS, np.zeros(8, int), 0), {}, "cameras1 must have shape"),
        ("relative_pose", (PIXELS, PIXELS[1:], 0, 0), {}, r"keypoints2 must have shape \(9, 2\)"),
        ("relative_pose", (PIXELS, PIXELS, 0, 0), {"rig2": np.eye(3)}, "rig2 must be a raygem.Rig"),
        ("relative_pose", (PIXELS, PIXELS, 0, 0), {"threshold_px": -1}, "positive number, not -1"),
        ("relative_pose", (PIXELS, PIXELS, 0, 0), {"threshold_px": [1] * 9}, "must be a number"),
        ("relative_pose", (PIXELS, PIXELS, 0, 0), {"threshold_rad": 1}, "'threshold_rad'"),
        ("relative_pose", (PIXELS, PIXELS, 0, 0), {"quality": [1]}, r"quality must have shape \(9"),
        ("relative_pose", (PIXELS, PIXELS, ZEROS, ZEROS + 2), {}, "cameras2 must be .* not 2"),
        ("relative_pose", (PIXELS, PIXELS, ZEROS - 1, ZEROS), {}, "cameras1 must be .* not -1"),
        ("relative_pose", (PIXELS, PIXELS[1:], ZEROS, ZEROS[1:]), {}, "keypoints2 must have shape"),
        ("relative_pose", (PIXELS, PIXELS, ZEROS, ZEROS), {"confidence": 2}, "^confidence must"),
        ("absolute_pose", (PIXELS, np.ones((8, 2, 3)), ZEROS), {}, "points has 8 rows for 9"),
        ("absolute_pose", (PIXELS, PIXELS, 0), {}, r"points must have shape \(n, 3\)"),
        ("absolute_pose", (PIXELS, np.ones((8, 3)), 0), {}, "points has 8 rows for 9 keypoints"),
        ("relative_poses", ([PIXELS] * 2, [PIXELS], 0, 0), {}, "keypoints2 .* each of 2 problems"),
        ("relative_poses", ([PIXELS], [PIXELS], [0] * 9, 0), {}, "cameras1 .* each of 1 problems"),
        ("relative_poses", ([PIXELS], [PIXELS.T], 0, 0), {}, r"keypoints2\[0\] must have shape"),
        ("absolute_poses", (None, [], 0), {}, "keypoints must be a list"),
    ],
)
def test_a_bad_argument_is_named(method, given, options, message):
    rig = raygem.Rig([RADIAL] * 2, CAMS_FROM_RIG)
    with pytest.raises((ValueError, TypeError), match=message):
        getattr(rig, method)(*given, **{"threshold_px": 1} | options)
