"""OpenGV's 17-point solver, alone and in its RANSAC."""

import ctypes
from pathlib import Path

import numpy as np
from families import Answer
from methods import CONFIDENCE, Trial
from numpy.typing import NDArray
from problems import Array, Pose, Problem

MOST_SAMPLES = 2000


class OpenGV:
    def __init__(self, build: Path) -> None:
        self._library = ctypes.CDLL(str(build / "lib" / "libbench_pose_opengv.so"))
        doubles = np.ctypeslib.ndpointer(np.float64, flags="C")
        indices = np.ctypeslib.ndpointer(np.intp, flags="C")
        size, real = ctypes.c_size_t, ctypes.c_double
        library = self._library
        library.opengv_relative_pose.argtypes = [doubles, size, real, real, ctypes.c_int, doubles]
        library.opengv_linear_poses.argtypes = [doubles, size, indices, size, doubles]
        library.opengv_score_poses.argtypes = [doubles, size, real, doubles, size]
        library.opengv_linear_poses.restype = library.opengv_score_poses.restype = real

    def trial(self, problem: Problem) -> Trial | None:
        pose = np.empty((3, 4))
        arguments = problem.rows, len(problem.rows), problem.threshold_rad, CONFIDENCE, MOST_SAMPLES
        trial = Trial(
            lambda: self._library.opengv_relative_pose(*arguments, pose),
            lambda found: Answer((pose[:, :3], pose[:, 3])) if found else None,
        )
        return trial if problem.kind == "relative" else None

    def linear_poses(self, rows: Array, samples: NDArray[np.intp]) -> tuple[float, Pose]:
        """The seconds that the solver itself took, and its poses."""
        poses = np.empty((len(samples), 3, 4))
        seconds = self._library.opengv_linear_poses(rows, len(rows), samples, len(samples), poses)
        return float(seconds), (poses[..., :3], poses[..., 3])

    def scoring_seconds(self, problem: Problem, poses: Pose) -> float:
        packed = np.concatenate([poses[0], poses[1][..., None]], axis=-1)
        rows = problem.rows, len(problem.rows), problem.threshold_rad
        return float(self._library.opengv_score_poses(*rows, packed, len(packed)))
