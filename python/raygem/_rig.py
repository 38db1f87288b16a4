"""From pixels to rays."""

from collections.abc import Iterable, Mapping

import numpy as np

from ._arrays import ArrayInput, Doubles, as_indices, as_table, check_shape
from ._cameras import read_camera, read_extrinsics


class Rig:
    """Calibrated cameras in one frame, which turn keypoints into rays.

    Args:
        cameras: For each camera, a 3×3 pinhole matrix, a `pycolmap.Camera`, a `poselib.Camera`
            or poselib's dictionary for one. The objects undo their own distortion.
        cams_from_rig: For each camera, X_cam = R X_rig + t as a 3×4 or 4×4 matrix, a pair (R, t),
            a `pycolmap.Rigid3d` or a `poselib.CameraPose`. A lone camera needs none.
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
        """The mean focal length: pixels divided by it give a `threshold_rad`."""
        return sum(camera.focal_px for camera in self._cameras) / len(self)

    def rays(self, keypoints: ArrayInput, camera_indices: ArrayInput | None = None) -> Doubles:
        """The origin and unit direction, in the rig's frame, of each keypoint: shape (n, 6).

        `keypoints` has shape (n, 2). `camera_indices` has one index for each, or is one index for
        all. A keypoint that its camera cannot unproject gets a direction of NaN.
        """
        pixels = as_table(keypoints, 2, "keypoints")
        if camera_indices is None and len(self) > 1:
            raise ValueError(f"camera_indices is needed, as the rig has {len(self)} cameras")
        given = 0 if camera_indices is None else camera_indices
        indices = as_indices(given, len(self), "camera_indices")
        if indices.ndim == 0:
            indices = np.full(len(pixels), indices)
        check_shape(indices.shape, (len(pixels),), "camera_indices")

        rays = np.empty((len(pixels), 6))
        for index in np.unique(indices):
            seen = indices == index
            with np.errstate(invalid="ignore"):
                local = self._cameras[index].directions(pixels[seen])
                directions = local @ self._rig_from_cams[index].T
                rays[seen, 3:] = directions / np.linalg.norm(directions, axis=1, keepdims=True)
            rays[seen, :3] = self._centres[index]
        return rays


def _named(items: Iterable[object], name: str) -> list[tuple[object, str]]:
    if isinstance(items, Mapping) or not isinstance(items, Iterable):
        raise TypeError(f"{name} must be a list with an entry for each camera")
    return [(item, f"{name}[{index}]") for index, item in enumerate(items)]
