"""A pose problem that is prepared once, for a loop of your own."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import ArrayInput, Doubles, as_indices, leading_shape
from ._dlpack import is_on_cuda
from ._pose_cuda import linear_poses_on_cuda, score_poses_on_cuda
from ._pose_input import POINTS, Threshold, pack_pose, pack_poses, read_rows
from ._pose_options import Kind, RunOptions, native_options
from ._pose_result import POSE, PoseResult

if TYPE_CHECKING:
    from typing_extensions import Unpack

_MOST_POSES_PER_SAMPLE = 10


class PoseProblem:
    """Rows and their thresholds, ready for the stages of a RANSAC loop.

    It keeps a copy of both and never changes, so threads may share it. `rows` and `threshold_rad`
    are as for `relative_pose`, or with `kind="absolute"` as for `absolute_pose`. A row with a NaN,
    an infinity or a zero direction raises ValueError.
    """

    def __init__(
        self,
        rows: ArrayInput,
        *,
        threshold_rad: Threshold,
        kind: Kind = "relative",
        **options: Unpack[RunOptions],
    ) -> None:
        given = read_rows(kind, rows, threshold_rad, "rows")
        self._handle = _native.prepare_problem(given, native_options(options, RunOptions))
        self._row_count = given.row_count
        self._sample_size = 3 if given.kind == POINTS else 6

    def __len__(self) -> int:
        return self._row_count

    @property
    def sample_size(self) -> int:
        """The rows in a minimal sample."""
        return self._sample_size

    def draw_samples(self, count: int, *, seed: int = 0, first: int = 0) -> NDArray[np.intp]:
        """Random minimal samples that suit the solvers, of shape (count, sample_size).

        They are those numbered `first` and on, in a sequence that depends on the seed alone.
        """
        if count < 0:
            raise ValueError(f"count must be at least 0, not {count}")
        samples = np.empty((count, self._sample_size), np.intp)
        _native.draw_samples(self._handle, seed, first, count, samples)
        return samples

    def minimal_poses(self, samples: ArrayInput) -> tuple[Doubles, Doubles, NDArray[np.intp]]:
        """All m poses that fit the samples, which have shape (..., sample_size).

        Returns rotations (m, 3, 3), translations (m, 3), and the flat index of each one's sample.
        """
        indices = as_indices(samples, len(self), "samples")
        count = math.prod(leading_shape(indices.shape, (self._sample_size,), "samples"))
        poses = np.empty(count * _MOST_POSES_PER_SAMPLE, POSE)
        sources = np.empty(len(poses), np.intp)
        found = _native.minimal_poses(self._handle, indices, count, poses, sources)
        return (*_unpack(poses[:found]), sources[:found].copy())

    def linear_poses(
        self, samples: ArrayInput, *, stream: int | None = None
    ) -> tuple[Doubles, Doubles]:
        """A linear estimate from each sample: rotations (..., 3, 3), translations (..., 3).

        `samples` has shape (..., k): k row indices each, 17 or more, or for points 6 or more. One
        that fixes no pose gives NaN. With `backend="cuda"`, a CUDA array gives CUDA arrays, made on
        its library's current stream or on `stream`. A sample that names no row then gives NaN too.
        """
        if _uses_device(stream, samples):
            return linear_poses_on_cuda(self._handle, samples, stream)
        indices = as_indices(samples, len(self), "samples")
        if indices.ndim == 0:
            raise ValueError("samples must have shape (..., k), not ()")
        *batch, size = indices.shape
        poses = np.empty(batch, POSE)
        _native.linear_poses(self._handle, indices, math.prod(batch), size, poses)
        return _unpack(poses)

    def score_poses(
        self, rotations: ArrayInput, translations: ArrayInput, *, stream: int | None = None
    ) -> tuple[NDArray[np.intp], Doubles]:
        """For each pose, the count of inliers in front of the cameras, and a cost.

        The cost sums the squared angle in radians over all rows; an outlier counts as the
        threshold. Rows with thresholds of their own are first scaled to a common one. CUDA
        arrays are taken as by `linear_poses`.
        """
        if _uses_device(stream, rotations, translations):
            return score_poses_on_cuda(self._handle, rotations, translations, stream)
        poses = pack_poses(rotations, translations, "rotations", "translations")
        inlier_counts, costs = np.empty(poses.shape, np.intp), np.empty(poses.shape)
        _native.score_poses(self._handle, poses, poses.size, inlier_counts, costs)
        return inlier_counts, costs

    def count_inliers(
        self, rotations: ArrayInput, translations: ArrayInput, *, stream: int | None = None
    ) -> NDArray[np.intp]:
        """The counts that `score_poses` gives, which for many poses come faster without costs."""
        if _uses_device(stream, rotations, translations):
            return self.score_poses(rotations, translations, stream=stream)[0]
        poses = pack_poses(rotations, translations, "rotations", "translations")
        inlier_counts = np.empty(poses.shape, np.intp)
        _native.score_poses(self._handle, poses, poses.size, inlier_counts, None)
        return inlier_counts

    def misses_rad(self, rotation: ArrayInput, translation: ArrayInput) -> Doubles:
        """The angle by which each row misses; infinite for a point or line behind its ray."""
        misses = np.empty(len(self))
        _native.misses(self._handle, pack_pose(rotation, translation), misses, None)
        return misses

    def inliers(self, rotation: ArrayInput, translation: ArrayInput) -> NDArray[np.bool_]:
        """Whether each row misses by less than its threshold."""
        mask = np.empty(len(self), np.bool_)
        _native.misses(self._handle, pack_pose(rotation, translation), None, mask)
        return mask

    def refine_pose(self, rotation: ArrayInput, translation: ArrayInput) -> PoseResult:
        """The estimators' final robust refinement and diagnosis, from a pose of your own."""
        return _native.refine_prepared(self._handle, pack_pose(rotation, translation))


def _uses_device(stream: int | None, *arrays: ArrayInput) -> bool:
    if any(map(is_on_cuda, arrays)):
        return True
    if stream is not None:
        raise ValueError("stream applies only to arrays on a CUDA device")
    return False


def _unpack(poses: NDArray[np.void]) -> tuple[Doubles, Doubles]:
    return poses["rotation"].copy(), poses["translation"].copy()
