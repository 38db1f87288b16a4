"""From pixels to rays, and to poses."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from . import _native, _old_pickles
from ._arrays import ArrayInput, Doubles, check_shape
from ._extrinsics import AT_ORIGIN, as_matrices, read_extrinsics
from ._intrinsics import PLACEHOLDER, describe_camera, focal_px_of, read_camera
from ._keypoints import (
    Keypoints,
    Matches,
    Peers,
    pair_thresholds,
    project,
    read_indices,
    read_points,
    read_threshold_px,
    read_world,
    unproject,
)
from ._pose_batch import Problem, with_hints
from ._pose_input import RAY_PAIRS, PoseInput
from ._pose_options import SearchOptions, native_options
from ._pose_result import PoseResult
from ._rig_pose import each_problem, solve, solve_one
from ._stored import stored_as_part_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

_STORED_VERSION = 1
_NEEDS_A_LIST = "{} must be a list with an entry for each camera, even if there is only one"
_Item = TypeVar("_Item")


@stored_as_part_of("raygem")
class Rig:
    """Calibrated cameras in one frame, which turn keypoints into rays and poses.

    Args:
        cameras: For each camera, a 3×3 pinhole matrix K, OpenCV's (K, distortion) or
            (K, distortion, "fisheye"), a `pycolmap.Camera`, a `poselib.Camera`, or a dictionary
            with their `model` and `params`.
        cams_from_rig: For each camera, X_cam = R X_rig + t as a 3×4 or 4×4 matrix, a pair (R, t)
            or (rvec, tvec), a `pycolmap.Rigid3d` or a `poselib.CameraPose`. A lone camera needs
            none.
    """

    def __init__(
        self, cameras: Iterable[object], cams_from_rig: Iterable[object] | None = None
    ) -> None:
        self._cameras = _read_each(read_camera, cameras, "cameras")
        count = len(self._cameras)
        if not count:
            raise ValueError("cameras is empty")
        if cams_from_rig is None:
            poses = [AT_ORIGIN] if count == 1 else []
        else:
            poses = _read_each(read_extrinsics, cams_from_rig, "cams_from_rig")
        if len(poses) != count:
            raise ValueError(f"cams_from_rig has {len(poses)} poses for {count} cameras")
        self._poses = b"".join(poses)
        self._peers: Peers = {}
        records = []
        for index, camera in enumerate(self._cameras):
            if not isinstance(camera, bytes):
                self._peers[index] = camera, as_matrices(poses[index])[0]
                camera = PLACEHOLDER
            records.append(camera)
        self._handle = _native.create_rig(b"".join(records), self._poses, count)

    def __len__(self) -> int:
        return len(self._cameras)

    @property
    def cameras(self) -> list[Any]:
        """A copy of each camera, in a form that `Rig` takes.

        That is (K, distortion) with 14 coefficients, (K, distortion, "fisheye") with 4, or for
        any other camera a dictionary with its `model` and `params`.
        """
        return [describe_camera(camera) for camera in self._cameras]

    @property
    def cams_from_rig(self) -> Doubles:
        """A copy of each camera's [R | t]: shape (n, 3, 4)."""
        return as_matrices(self._poses)

    @property
    def focal_px(self) -> float:
        """The mean focal length. For a threshold, see `thresholds_rad`."""
        return sum(map(focal_px_of, self._cameras)) / len(self)

    def relative_pose(
        self,
        keypoints1: ArrayInput,
        keypoints2: ArrayInput,
        cameras1: ArrayInput | None = None,
        cameras2: ArrayInput | None = None,
        *,
        threshold_px: float,
        rig2: Rig | None = None,
        quality: ArrayInput | None = None,
        first_pose: PoseInput | None = None,
        **options: Unpack[SearchOptions],
    ) -> PoseResult:
        """The pose rig2_from_rig1 from matched keypoints, some of which may be wrong.

        A keypoint that has no ray is an outlier. The options are those of `raygem.relative_pose`.

        Args:
            keypoints1, keypoints2: Shape (n, 2): the pixels in frame 1, and their matches.
            cameras1, cameras2: The index of each keypoint's camera, or one for all. A lone camera
                needs none.
            threshold_px: The largest distance by which an inlier misses.
            rig2: The rig of the second keypoints, if that is another one.
        """
        other = self._second_rig(rig2)
        has_peers = bool(self._peers or other._peers)
        if quality is None and first_pose is None and not has_peers:
            result = _native.rig_pose_plain(
                native_options(options, SearchOptions),
                threshold_px,
                other._handle,
                keypoints2,
                cameras2,
                self._handle,
                keypoints1,
                cameras1,
            )
            if result is not None:
                return result
        problem = self._pair_problem(
            other, keypoints1, keypoints2, cameras1, cameras2, threshold_px, quality, first_pose
        )
        return solve_one(problem, options, has_peers)

    def absolute_pose(
        self,
        keypoints: ArrayInput,
        points: ArrayInput,
        cameras: ArrayInput | None = None,
        *,
        threshold_px: float,
        quality: ArrayInput | None = None,
        first_pose: PoseInput | None = None,
        **options: Unpack[SearchOptions],
    ) -> PoseResult:
        """The pose rig_from_world from keypoints and the world points, shape (n, 3), that they see.

        With shape (n, 2, 3), each keypoint lies anywhere on the world line through two points.
        The other arguments are those of `relative_pose`.
        """
        if quality is None and first_pose is None and not self._peers:
            settings = native_options(options, SearchOptions)
            result = _native.rig_pose_plain(
                settings, threshold_px, self._handle, keypoints, cameras, points
            )
            if result is not None:
                return result
        problem = self._world_problem(keypoints, points, cameras, threshold_px, quality, first_pose)
        return solve_one(problem, options, bool(self._peers))

    def relative_poses(
        self,
        keypoints1: Iterable[ArrayInput],
        keypoints2: Iterable[ArrayInput],
        cameras1: ArrayInput | Sequence[ArrayInput] | None = None,
        cameras2: ArrayInput | Sequence[ArrayInput] | None = None,
        *,
        threshold_px: float | Sequence[float],
        rig2: Rig | None = None,
        quality: Sequence[ArrayInput | None] | None = None,
        first_pose: Sequence[PoseInput | None] | None = None,
        **options: Unpack[SearchOptions],
    ) -> list[PoseResult]:
        """What `relative_pose` gives for each problem, with the problems spread over threads.

        Each argument has an entry for each problem. A camera index or a threshold may serve all.
        """
        other = self._second_rig(rig2)
        entries = each_problem(
            {"keypoints1": keypoints1, "keypoints2": keypoints2},
            {"cameras1": cameras1, "cameras2": cameras2, "threshold_px": threshold_px}
            | {"quality": quality, "first_pose": first_pose},
        )
        problems = (self._pair_problem(other, *own) for own in entries)
        return solve(problems, options, bool(self._peers or other._peers))

    def absolute_poses(
        self,
        keypoints: Iterable[ArrayInput],
        points: Iterable[ArrayInput],
        cameras: ArrayInput | Sequence[ArrayInput] | None = None,
        *,
        threshold_px: float | Sequence[float],
        quality: Sequence[ArrayInput | None] | None = None,
        first_pose: Sequence[PoseInput | None] | None = None,
        **options: Unpack[SearchOptions],
    ) -> list[PoseResult]:
        """What `absolute_pose` gives for each problem, with entries as for `relative_poses`."""
        entries = each_problem(
            {"keypoints": keypoints, "points": points},
            {"cameras": cameras, "threshold_px": threshold_px}
            | {"quality": quality, "first_pose": first_pose},
        )
        return solve((self._world_problem(*own) for own in entries), options, bool(self._peers))

    def rays(self, keypoints: ArrayInput, camera_indices: ArrayInput | None = None) -> Doubles:
        """The origin and unit direction, in the rig's frame, of each keypoint: shape (n, 6).

        `keypoints` has shape (n, 2). `camera_indices` has one index for each, or is one index for
        all. A keypoint that its camera cannot unproject gets a direction of NaN.
        """
        return self.rays_and_thresholds(1, keypoints, camera_indices)[0]

    def thresholds_rad(
        self, threshold_px: float, keypoints: ArrayInput, camera_indices: ArrayInput | None = None
    ) -> Doubles:
        """The angle that so many pixels span at each keypoint: `threshold_rad` for absolute pose.

        It is the root mean square over the directions in the image, and NaN where the ray is.
        """
        return self.rays_and_thresholds(threshold_px, keypoints, camera_indices)[1]

    def rays_and_thresholds(
        self, threshold_px: float, keypoints: ArrayInput, camera_indices: ArrayInput | None = None
    ) -> tuple[Doubles, Doubles]:
        """What `rays` and `thresholds_rad` give, in the time of one."""
        threshold_px = read_threshold_px(threshold_px)
        seen = self._keypoints(keypoints, camera_indices, "keypoints", "camera_indices")
        return unproject(seen, threshold_px)

    def pair_thresholds_rad(
        self,
        threshold_px: float,
        keypoints1: ArrayInput,
        camera_indices1: ArrayInput | None,
        keypoints2: ArrayInput,
        camera_indices2: ArrayInput | None,
        *,
        rig2: Rig | None = None,
    ) -> Doubles:
        """The `threshold_rad` of each match, for relative pose.

        `rig2` is the rig of the second keypoints, if that is another one.
        """
        first = self.thresholds_rad(threshold_px, keypoints1, camera_indices1)
        second = self._second_rig(rig2).thresholds_rad(threshold_px, keypoints2, camera_indices2)
        check_shape((len(second), 2), (len(first), 2), "keypoints2")
        return pair_thresholds(first, second)

    def project(self, points: ArrayInput, camera_indices: ArrayInput | None = None) -> Doubles:
        """The pixel of each point, which is given in the rig's frame: shape (n, 2).

        It is NaN for a point that no pixel of its camera sees.
        """
        table = read_points(points, 3, "points")
        indices = read_indices(camera_indices, len(self), len(table), "camera_indices")
        return project(self._handle, table, indices, self._peers)

    def __getstate__(self) -> dict[str, Any]:
        """The arguments that make it again, in Python's own types, and what a user has added."""
        own = ("_cameras", "_poses", "_peers", "_handle")
        return {
            "version": _STORED_VERSION,
            "cameras": [
                each if isinstance(each, dict) else [np.asarray(part).tolist() for part in each]
                for each in self.cameras
            ],
            "cams_from_rig": self.cams_from_rig.tolist(),
            "attributes": {name: value for name, value in vars(self).items() if name not in own},
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_centres" in state:
            state = _old_pickles.upgrade(state)
        if state["version"] > _STORED_VERSION:
            raise ValueError(f"this Rig was stored by a later raygem than {_native.VERSION}")
        vars(self).update(state["attributes"])
        Rig.__init__(self, state["cameras"], state["cams_from_rig"])

    def _second_rig(self, rig2: Rig | None) -> Rig:
        if rig2 is not None and not isinstance(rig2, Rig):
            raise TypeError(f"rig2 must be a raygem.Rig, not {type(rig2).__name__}")
        return self if rig2 is None else rig2

    def _keypoints(self, given: object, cameras: object, name: str, cameras_name: str) -> Keypoints:
        pixels = read_points(given, 2, name)
        indices = read_indices(cameras, len(self._cameras), len(pixels), cameras_name)
        return Keypoints(self._handle, pixels, indices, self._peers)

    def _pair_problem(
        self,
        rig2: Rig,
        keypoints1: object,
        keypoints2: object,
        cameras1: object,
        cameras2: object,
        threshold_px: object,
        quality: object,
        first_pose: object,
        index: str = "",
    ) -> Problem:
        first = self._keypoints(keypoints1, cameras1, f"keypoints1{index}", f"cameras1{index}")
        second = rig2._keypoints(keypoints2, cameras2, f"keypoints2{index}", f"cameras2{index}")
        check_shape(second.pixels.shape, first.pixels.shape, f"keypoints2{index}")
        threshold = read_threshold_px(threshold_px, f"threshold_px{index}")
        matches = Matches(RAY_PAIRS, first, second, len(first.pixels), threshold)
        return with_hints(matches, quality, first_pose, index)

    def _world_problem(
        self,
        keypoints: object,
        points: object,
        cameras: object,
        threshold_px: object,
        quality: object,
        first_pose: object,
        index: str = "",
    ) -> Problem:
        seen = self._keypoints(keypoints, cameras, f"keypoints{index}", f"cameras{index}")
        kind, table = read_world(points, f"points{index}")
        if len(table) != len(seen.pixels):
            raise ValueError(
                f"points{index} has {len(table)} rows for {len(seen.pixels)} keypoints"
            )
        threshold = read_threshold_px(threshold_px, f"threshold_px{index}")
        matches = Matches(kind, table, seen, len(table), threshold)
        return with_hints(matches, quality, first_pose, index)


def _read_each(
    read: Callable[[Any, str], _Item], items: Iterable[object], name: str
) -> list[_Item]:
    if type(items) is not list and (isinstance(items, Mapping) or not isinstance(items, Iterable)):
        raise TypeError(_NEEDS_A_LIST.format(name))
    try:
        return [read(item, f"{name}[{index}]") for index, item in enumerate(items)]
    except (TypeError, ValueError) as error:
        fault = error
    with suppress(TypeError, ValueError):
        read(items, name)  # if this succeeds, the caller left out the list around one entry
        fault = ValueError(_NEEDS_A_LIST.format(name))
    raise fault
