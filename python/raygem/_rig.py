"""From pixels to rays."""

from collections.abc import Iterable, Mapping

import numpy as np

from ._arrays import AnyArray, ArrayInput, Doubles, as_indices, as_table, check_shape, to_numpy
from ._cameras import read_camera
from ._extrinsics import read_extrinsics
from ._lenses import root_mean_square


class Rig:
    """Calibrated cameras in one frame, which turn keypoints into rays.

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
        self._cameras = [read_camera(*named) for named in _named(cameras, "cameras")]
        if not self._cameras:
            raise ValueError("cameras is empty")
        if cams_from_rig is None:
            cams_from_rig = [np.eye(4)] if len(self) == 1 else []
        poses = [read_extrinsics(*named) for named in _named(cams_from_rig, "cams_from_rig")]
        if len(poses) != len(self):
            raise ValueError(f"cams_from_rig has {len(poses)} poses for {len(self)} cameras")
        self._rig_from_cams = [np.linalg.inv(pose[:, :3]) for pose in poses]
        self._centres = [np.linalg.solve(pose[:, :3], -pose[:, 3]) for pose in poses]

    def __len__(self) -> int:
        return len(self._cameras)

    @property
    def focal_px(self) -> float:
        """The mean focal length. For a threshold, see `thresholds_rad`."""
        return sum(camera.focal_px for camera in self._cameras) / len(self)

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
        if not 0 < threshold_px < np.inf:
            raise ValueError(f"threshold_px must be a positive number, not {threshold_px}")
        pixels = _as_pixels(keypoints)
        rays, angles = np.empty((len(pixels), 6)), np.empty(len(pixels))
        for index, seen in self._by_camera(camera_indices, len(pixels)):
            with np.errstate(all="ignore"):
                local, angles[seen] = self._cameras[index].unproject(pixels[seen])
                directions = self._rig_from_cams[index] @ local.T
                directions /= np.sqrt((directions * directions).sum(axis=0))
            rays[seen, :3], rays[seen, 3:] = self._centres[index], directions.T
        angles[np.isnan(rays[:, 3])] = np.nan
        return rays, np.minimum(threshold_px * angles, np.pi / 2)

    def pair_thresholds_rad(
        self,
        threshold_px: float,
        keypoints1: ArrayInput,
        camera_indices1: ArrayInput | None,
        keypoints2: ArrayInput,
        camera_indices2: ArrayInput | None,
        *,
        rig2: "Rig | None" = None,
    ) -> Doubles:
        """The `threshold_rad` of each match, for relative pose.

        `rig2` is the rig of the second keypoints, if that is another one.
        """
        first = self.thresholds_rad(threshold_px, keypoints1, camera_indices1)
        second = (rig2 or self).thresholds_rad(threshold_px, keypoints2, camera_indices2)
        check_shape((len(second), 2), (len(first), 2), "keypoints2")
        return root_mean_square(first, second)  # both rays turn to close a miss

    def _by_camera(
        self, camera_indices: ArrayInput | None, count: int
    ) -> list[tuple[int, slice | AnyArray]]:
        """Each camera in use, and what selects its keypoints."""
        if camera_indices is None and len(self) > 1:
            raise ValueError(f"camera_indices is needed, as the rig has {len(self)} cameras")
        given = 0 if camera_indices is None else camera_indices
        indices = as_indices(given, len(self), "camera_indices")
        if indices.ndim == 0:
            return [(int(indices), slice(None))] if count else []
        check_shape(indices.shape, (count,), "camera_indices")
        return [(index, indices == index) for index in np.unique(indices).tolist()]


def _as_pixels(keypoints: ArrayInput) -> Doubles:
    given = to_numpy(keypoints, "keypoints")
    from_opencv = given.shape[1:] == (1, 2)
    return as_table(given[:, 0] if from_opencv else given, 2, "keypoints")


def _named(items: Iterable[object], name: str) -> list[tuple[object, str]]:
    if isinstance(items, Mapping) or not isinstance(items, Iterable):
        raise TypeError(f"{name} must be a list with an entry for each camera")
    return [(item, f"{name}[{index}]") for index, item in enumerate(items)]
