"""Pixels to rays, against the projections of the real pycolmap and poselib."""

import sys

import cv2
import numpy as np
import poselib
import pycolmap
import pytest
from numpy.testing import assert_allclose

import raygem
from locations import SOURCE
from processes import run
from scenes import random_poses, unit

K = np.array([[800, 3, 320], [0, 780, 240], [0, 0, 1]])
ROTATIONS, TRANSLATIONS = random_poses(3)
CAMS_FROM_RIG = np.concatenate([ROTATIONS, TRANSLATIONS[..., None]], axis=2)
IN_CAMERA = np.random.default_rng(0).uniform([-1, -1, 3], [1, 1, 6], (30, 3))
INDICES = np.arange(30) % 3
MODELS = {
    "PINHOLE": [800, 780, 320, 240],
    "SIMPLE_RADIAL": [790, 320, 240, -0.1],
    "OPENCV": [800, 780, 320, 240, -0.2, 0.05, 0.002, -0.001],
    "OPENCV_FISHEYE": [800, 780, 320, 240, 0.1, -0.02, 0.003, 0],
}


def pinhole_pixels(points=IN_CAMERA):
    return (points @ K.T)[:, :2] / points[:, 2:]


def assert_rays_reach_their_points(rig, keypoints):
    rays = rig.rays(keypoints, INDICES)
    rotations, translations = ROTATIONS[INDICES], TRANSLATIONS[INDICES]
    assert_allclose(np.matvec(rotations, rays[:, :3]) + translations, 0, atol=1e-12)
    assert_allclose(np.matvec(rotations, rays[:, 3:]), unit(IN_CAMERA), atol=1e-8)
    assert rig.focal_px == pytest.approx(790)


def poselib_pose(matrix):
    pose = poselib.CameraPose()
    pose.Rt = matrix
    return pose


@pytest.mark.parametrize(
    "form",
    [
        np.copy,
        np.ndarray.tolist,
        lambda matrix: np.r_[matrix, [[0, 0, 0, 1]]],
        lambda matrix: (matrix[:, :3], matrix[:, 3]),
        lambda matrix: (matrix[:, :3], matrix[:, 3:]),
        lambda matrix: (cv2.Rodrigues(matrix[:, :3])[0], matrix[:, 3:]),
        pycolmap.Rigid3d,
        poselib_pose,
    ],
)
def test_pinhole_matrices_with_each_form_of_extrinsics(form):
    rig = raygem.Rig([K, K.tolist(), -2 * K], map(form, CAMS_FROM_RIG))
    assert_rays_reach_their_points(rig, pinhole_pixels())


@pytest.mark.parametrize("model", MODELS)
def test_the_cameras_of_both_peers_undo_their_distortion(model):
    described = {"model": model, "params": MODELS[model], "width": 640, "height": 480}
    cameras = [pycolmap.Camera(**described), poselib.Camera(*described.values()), described]
    keypoints = cameras[0].img_from_cam(IN_CAMERA)
    assert_rays_reach_their_points(raygem.Rig(cameras, CAMS_FROM_RIG), keypoints)


def test_a_spherical_camera_sees_behind_itself():
    camera = pycolmap.Camera(model="EQUIRECTANGULAR", params=[2000, 1000], width=2000, height=1000)
    rig = raygem.Rig([camera])
    assert_allclose(rig.rays(camera.img_from_cam(-IN_CAMERA))[:, 3:], unit(-IN_CAMERA), atol=1e-9)
    assert rig.focal_px == pytest.approx(2000 / (2 * np.pi))


def test_one_index_serves_all_keypoints_and_a_lone_camera_needs_none():
    rig, keypoints = raygem.Rig([K] * 3, CAMS_FROM_RIG), pinhole_pixels()
    assert_allclose(rig.rays(keypoints, 2), rig.rays(keypoints, [2] * 30))
    assert_allclose(raygem.Rig([K]).rays(keypoints), np.c_[0 * IN_CAMERA, unit(IN_CAMERA)])
    assert rig.rays([], []).shape == (0, 6)


def test_a_keypoint_that_cannot_be_unprojected_marks_only_its_own_ray():
    camera = pycolmap.Camera(model="SIMPLE_RADIAL", params=[500, 320, 240, -0.5])
    for rig, stray in [(raygem.Rig([camera]), 1e4), (raygem.Rig([K]), np.inf)]:
        rays = rig.rays([[300, 200], [stray, stray]])
        assert np.isfinite(rays).all(axis=1).tolist() == [True, False]


@pytest.mark.parametrize(
    ("cameras", "poses", "message"),
    [
        ([], [], "cameras is empty"),
        (K, None, "cameras must be a list .* even if there is only one"),
        ((K, np.zeros(5)), None, "cameras must be a list"),
        ([K], np.eye(4), "cams_from_rig must be a list"),
        ([K], (np.eye(3), np.zeros(3)), "cams_from_rig must be a list"),
        ([K, K[:2]], None, r"cameras\[1\] must have shape \(3, 3\)"),
        ({1: K}, None, "cameras must be a list"),
        ([None], None, r"cameras\[0\] must be a 3×3 matrix"),
        ([K.T], None, r"cameras\[0\] must have the form"),
        ([K * np.nan], None, r"cameras\[0\] holds a NaN"),
        ([pycolmap.Camera()], None, r"cameras\[0\] has no camera model"),
        ([poselib.Camera("UNHEARD_OF", [1], 1, 1)], None, "poselib does not know"),
        ([K, K], None, "0 poses for 2 cameras"),
        ([K], [np.eye(3)], r"cams_from_rig\[0\] must have shape \(3, 4\) or \(4, 4\)"),
        ([K], [K @ CAMS_FROM_RIG[0]], "not a rotation"),
        ([K], [-CAMS_FROM_RIG[0]], "not a rotation but a reflection"),
        ([K], [(np.diag([1, 1, 1.001]), [0, 0, 0])], "off the identity by 0.002.*more decimals"),
        ([K * [1, 1, -1]], None, r"last entry of cameras\[0\] is negative"),
        ([np.diag([800, 800, -1])], None, "is negative"),
        ([{"model": "PINHOLE", "params": []}], None, "0 parameters, but PINHOLE takes 4: fx, fy"),
        ([{"model": "RADIAL", "params": [1] * 6}], None, "6 parameters, but RADIAL takes 5"),
        ([poselib.Camera("OPENCV", [1] * 4, 1, 1)], None, "4 parameters, but OPENCV takes 8"),
        ([pycolmap.Camera(model="FOV", params=[1])], None, "1 parameters, but FOV takes 5"),
        ([{"model": "PINHOLE", "params": [0, 1, 1, 1]}], None, "focal length or a size of 0"),
        ([{"model": "PINHOLE", "params": [np.nan] * 4}], None, "holds a NaN"),
        ([{"model": "pinhole", "params": [1] * 4}], None, "unknown model 'pinhole'.*PINHOLE"),
        ([{"params": [1] * 4}], None, r"cameras\[0\] lacks the key 'model'"),
        ([{"model": "PINHOLE"}], None, "lacks the key 'params'"),
        ([(K, [0.1] * 6)], None, "4 or 5 or 8 or 12 or 14 coefficients"),
        ([(K, [0.1] * 5, "fisheye")], None, "a list of 4 coefficients"),
        ([(K, [0.1] * 4, "omni")], None, "can only be 'fisheye'"),
        ([K], [np.r_[CAMS_FROM_RIG[0], [[0, 0, 0, 1]]].T], "transposed"),
    ],
)
def test_a_bad_calibration_is_named(cameras, poses, message):
    with pytest.raises((ValueError, TypeError), match=message):
        raygem.Rig(cameras, poses)


@pytest.mark.parametrize(
    ("keypoints", "indices", "message"),
    [
        (np.ones((2, 3)), 0, r"keypoints must have shape \(n, 2\)"),
        (np.ones((2, 2)), None, "camera_indices is needed"),
        (np.ones((2, 2)), [0], r"camera_indices must have shape \(2,\)"),
        (np.ones((2, 2)), [1, 3], "less than 3, not 3"),
        (np.ones((2, 2)), [1, -1], "at least 0"),
    ],
)
def test_bad_keypoints_and_indices_are_named(keypoints, indices, message):
    with pytest.raises(ValueError, match=message):
        raygem.Rig([K] * 3, CAMS_FROM_RIG).rays(keypoints, indices)


def test_the_worked_example_finds_the_pose_of_both_peers():
    lines = run([sys.executable, SOURCE / "examples/rig_pose.py"]).splitlines()[2:]
    table = {tuple(words[:2]): np.array(words[2:], float) for words in map(str.split, lines)}
    for method in ("raygem", "poselib", "pycolmap"):
        assert (table["exact", method] < 1e-4).all(), method
    assert (table["noisy", "raygem"][:2] < [0.05, 0.01]).all()
    assert (table["noisy", "poselib"][2:] < [0.05, 0.01]).all()
    # pycolmap's own error is several times that of the others. The motion is 13 degrees and 0.9 m.
    assert (table["noisy", "pycolmap"][2:] < [1, 0.1]).all()
