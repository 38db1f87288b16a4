"""Each estimator, on one thread, at one threshold and one confidence.

A method turns a problem into a call without arguments, so that converting the input to a peer's
own types is not timed. It returns None for a problem that it has no estimator for.
"""

import ctypes
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import poselib
import pycolmap
from cameras import RigView, rig_view
from problems import THRESHOLD_PX, Pose, Problem

import raygem

Call = Callable[[], Pose | None]
Method = Callable[[str, Problem], Call | None]

CONFIDENCE = 0.9999
# PoseLib and COLMAP default to 1000 samples at least, and to thrice what the confidence asks.
FEWEST_SAMPLES = 10
OPENGV_MOST_SAMPLES = 2000
POSELIB_OPTIONS = {
    "min_iterations": FEWEST_SAMPLES,
    "dyn_num_trials_mult": 1.0,
    "success_prob": CONFIDENCE,
    "max_epipolar_error": THRESHOLD_PX,
    "max_reproj_error": THRESHOLD_PX,
}


def with_raygem(kind: str, problem: Problem) -> Call:
    estimate = raygem.relative_pose if kind == "relative" else raygem.absolute_pose

    def call() -> Pose | None:
        result = estimate(
            problem.rows, threshold_rad=problem.threshold_rad, confidence=CONFIDENCE, threads=1
        )
        if result.rotation is None or result.translation is None:
            return None
        return result.rotation, result.translation

    return call


def _views(problem: Problem) -> tuple[RigView, RigView]:
    first, second = np.hsplit(problem.rows, 2)
    return rig_view(first, problem.focal_px), rig_view(second, problem.focal_px)


def _poselib_camera(problem: Problem) -> Any:
    return poselib.Camera("SIMPLE_PINHOLE", [problem.focal_px, 0, 0], 0, 0)


def _poselib_rig(problem: Problem, view: RigView) -> tuple[list[Any], list[Any]]:
    poses = [poselib.CameraPose() for _ in view.rotations]
    for pose, rotation, translation in zip(poses, view.rotations, view.translations, strict=True):
        pose.R, pose.t = rotation, translation
    return poses, [_poselib_camera(problem)] * len(poses)


def _poselib_relative(problem: Problem) -> Call:
    first, second = _views(problem)
    matches = []
    for i, j in sorted(set(zip(first.camera_of_row, second.camera_of_row, strict=True))):
        chosen = (first.camera_of_row == i) & (second.camera_of_row == j)
        pair = poselib.PairwiseMatches()
        pair.cam_id1, pair.cam_id2 = i, j
        pair.x1, pair.x2 = first.pixels[chosen], second.pixels[chosen]
        matches.append(pair)
    rigs = (*_poselib_rig(problem, first), *_poselib_rig(problem, second))

    def call() -> Pose:
        pose, _ = poselib.estimate_generalized_relative_pose(matches, *rigs, POSELIB_OPTIONS)
        return pose.R, pose.t

    return call


def _poselib_lines(problem: Problem) -> Call | None:
    """PoseLib takes the segments of one camera only."""
    view = rig_view(problem.rows[:, 6:], problem.focal_px)
    if len(view.rotations) > 1:
        return None
    no_points = np.empty((0, 2)), np.empty((0, 3))
    ends = view.pixels[::2], view.pixels[1::2], problem.rows[::2, :3], problem.rows[::2, 3:6]
    arguments = (*no_points, *map(np.ascontiguousarray, ends), _poselib_camera(problem))
    rig_from_camera = view.rotations[0].T

    def call() -> Pose:
        pose, _ = poselib.estimate_absolute_pose_pnpl(*arguments, POSELIB_OPTIONS)
        return rig_from_camera @ pose.R, rig_from_camera @ (pose.t - view.translations[0])

    return call


def with_poselib(kind: str, problem: Problem) -> Call | None:
    return _poselib_relative(problem) if kind == "relative" else _poselib_lines(problem)


def with_pycolmap(kind: str, problem: Problem) -> Call | None:
    """COLMAP has one rig for both frames, so it gets the cameras of both."""
    if kind != "relative":
        return None
    first, second = _views(problem)
    placements = [
        pycolmap.Rigid3d(pycolmap.Rotation3d(rotation), translation)
        for view in (first, second)
        for rotation, translation in zip(view.rotations, view.translations, strict=True)
    ]
    camera = pycolmap.Camera(model="SIMPLE_PINHOLE", params=[problem.focal_px, 0, 0])
    indices = first.camera_of_row.tolist(), (second.camera_of_row + len(first.rotations)).tolist()
    options = pycolmap.RANSACOptions(
        max_error=THRESHOLD_PX,
        confidence=CONFIDENCE,
        min_num_trials=FEWEST_SAMPLES,
        dyn_num_trials_multiplier=1.0,
        random_seed=0,
    )

    def call() -> Pose | None:
        found = pycolmap.estimate_generalized_relative_pose(
            first.pixels, second.pixels, *indices, placements, [camera] * len(placements), options
        )
        pose = found and found.get("rig2_from_rig1")
        return (pose.rotation.matrix(), pose.translation) if pose else None

    return call


def load_opengv(build: Path) -> Method:
    estimate = ctypes.CDLL(str(build / "lib" / "libbench_pose_opengv.so")).opengv_relative_pose
    doubles = np.ctypeslib.ndpointer(np.float64, flags="C")
    real = ctypes.c_double
    estimate.argtypes = [doubles, ctypes.c_size_t, real, real, ctypes.c_int, doubles]

    def with_opengv(kind: str, problem: Problem) -> Call | None:
        def call() -> Pose | None:
            pose = np.empty((3, 4))
            limits = problem.threshold_rad, CONFIDENCE, OPENGV_MOST_SAMPLES
            found = estimate(problem.rows, len(problem.rows), *limits, pose)
            return (pose[:, :3], pose[:, 3]) if found else None

        return call if kind == "relative" else None

    return with_opengv
