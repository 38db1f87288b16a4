"""What the report shows, gathered in memory that does not grow with the pairs."""

import numpy as np

from .._arrays import AnyArray
from ._scene import Scene
from ._verdicts import Verdict

_MOST_CELLS = 400  # along a side of the inlier matrix
_FEW_CAMERAS = 32


class Statistics:
    def __init__(self, scene: Scene, min_inliers: int) -> None:
        self._images, self._min_inliers = scene.images, min_inliers
        frames = len(scene.frames)
        self.frames_in_a_cell = -(-frames // _MOST_CELLS)
        self.matrix = np.full((-(-frames // self.frames_in_a_cell),) * 2, -1)
        """The most inliers of any two frames in a cell, or -1 if none were matched."""
        self.neighbours, self.inliers = np.zeros((2, frames), np.int64)
        """Of each frame, in the image pairs with other frames that the mappers will use."""
        self.misses: dict[tuple[int, int], AnyArray] = {}
        """A histogram for each two cameras. Of many cameras, only for those that share a rig."""
        self.example_images = {
            image.sensor.camera_id: image.name for image in reversed(scene.images.values())
        }
        self._last_linked: tuple[int, int] | None = None

    def add(self, verdict: Verdict) -> None:
        row, column = (frame // self.frames_in_a_cell for frame in verdict.frames)
        most = max(self.matrix[row, column], verdict.inlier_count)
        self.matrix[row, column] = self.matrix[column, row] = most

        sizes = (geometry["rows"] for geometry in verdict.geometries)
        usable = sum(size for size in sizes if size >= self._min_inliers)
        if usable and verdict.frames[0] != verdict.frames[1] and verdict.status != "watermark":
            self.inliers[list(verdict.frames)] += usable
            # Two frames get a second verdict if only some of their cameras are calibrated.
            self.neighbours[list(verdict.frames)] += verdict.frames != self._last_linked
            self._last_linked = verdict.frames

        for *image_ids, counts in verdict.misses:
            one, other = (self._images[image_id].sensor for image_id in image_ids)
            share_a_rig = one is other or (one.rig_id is not None and one.rig_id == other.rig_id)
            if share_a_rig or len(self.example_images) <= _FEW_CAMERAS:
                key = min(one.camera_id, other.camera_id), max(one.camera_id, other.camera_id)
                self.misses[key] = self.misses.get(key, 0) + counts
