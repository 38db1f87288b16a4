"""Lays the matches of many image pairs side by side, as pixels from the earlier frame to the later.

Whatever can be is done for a whole batch at once, as short calls of NumPy hold up other threads.
"""

from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from .._arrays import AnyArray, Doubles
from .._rig import Rig
from ._batches import Batch, Group, ImagePair
from ._database import DatabaseError
from ._scene import Sensor, rig_of
from ._verdicts import Settings

_BORDER = 0.1  # of an image's diagonal, as in COLMAP's test for a watermark


@dataclass(frozen=True)
class Pool:
    """What has two entries has the earlier frame's first."""

    rig: Rig
    """Of all the sensors, even those of different rigs."""
    sensors: list[Sensor]
    pixels: tuple[Doubles, Doubles]
    cameras: tuple[AnyArray, AnyArray]
    """Indices into `sensors`."""
    at_border: AnyArray
    """Whether both keypoints of a match lie where a watermark would."""
    matches: AnyArray
    """As the database has them."""
    bounds: AnyArray
    """Where each image pair's matches begin, and where the last ends."""

    def __len__(self) -> int:
        return len(self.matches)

    def part(self, first_pair: int, end_pair: int) -> "Pool":
        bounds = self.bounds[first_pair : end_pair + 1]
        return self._of(slice(bounds[0], bounds[-1]), bounds - bounds[0])

    def split(self, groups: list[Group]) -> list["Pool"]:
        ends = accumulate((len(group.pairs) for group in groups), initial=0)
        return [self.part(*both) for both in pairwise(ends)]

    def select(self, indices: AnyArray) -> "Pool":
        """The indices must ascend."""
        return self._of(indices, np.searchsorted(indices, self.bounds))

    def _of(self, which: slice | AnyArray, bounds: AnyArray) -> "Pool":
        def pick(array: AnyArray) -> AnyArray:
            return array[which] if isinstance(which, slice) else array.take(which, axis=0)

        pixels = pick(self.pixels[0]), pick(self.pixels[1])
        cameras = pick(self.cameras[0]), pick(self.cameras[1])
        at_border, matches = pick(self.at_border), pick(self.matches)
        return Pool(self.rig, self.sensors, pixels, cameras, at_border, matches, bounds)

    def pair_indices(self) -> AnyArray:
        """The image pair of each match."""
        return np.repeat(np.arange(len(self.bounds) - 1), np.diff(self.bounds))

    def rays(self, threshold_px: float) -> tuple[Doubles, Doubles, Doubles]:
        """Each match's two rays, and its threshold, which is NaN if a keypoint has no ray."""
        (first, one), (second, other) = (
            self.rig.rays_and_thresholds(threshold_px, pixels, cameras)
            for pixels, cameras in zip(self.pixels, self.cameras, strict=True)
        )
        return first, second, np.sqrt((one * one + other * other) / 2)


def runs_backwards(batch: Batch, pair: ImagePair) -> bool:
    return batch.images[pair.first].frame > batch.images[pair.second].frame


def check_indices(batch: Batch, pair: ImagePair) -> None:
    for image_id, other, indices in zip(
        pair.image_ids, pair.image_ids[::-1], pair.matches.T, strict=True
    ):
        if (largest := indices.max()) >= (count := len(batch.keypoints[image_id])):
            raise DatabaseError(
                f"a match with {batch.images[other].name!r} names keypoint {largest} of "
                f"{batch.images[image_id].name!r}, which has {count}: match the images again"
            )


def is_moving(first: AnyArray, second: AnyArray, settings: Settings) -> AnyArray:
    return np.asarray(np.hypot(*(second - first).T) > settings.threshold_px)


class _Keypoints:
    """Those of many images in one array."""

    def __init__(self, batch: Batch, image_ids: list[int]) -> None:
        own = [(batch.images[key].sensor, batch.keypoints[key]) for key in image_ids]
        self.sensors: dict[Sensor, int] = {}
        self._cameras = np.array([self.sensors.setdefault(s, len(self.sensors)) for s, _ in own])
        sizes = np.array([(each.camera.width, each.camera.height) for each in self.sensors])
        self._pixels = np.concatenate([pixels for _, pixels in own])
        self.counts = np.array([len(pixels) for _, pixels in own])
        self._starts = self.counts.cumsum() - self.counts
        self._at_border = _at_border(self._pixels, sizes[self._cameras], self.counts)

    def matched(
        self, images: AnyArray, sizes: AnyArray, indices: AnyArray
    ) -> tuple[Doubles, AnyArray, AnyArray]:
        """The pixels, the cameras, and whether at the border. Each image has `sizes` indices."""
        rows = self._starts[images].repeat(sizes) + indices
        pixels = self._pixels.take(rows, axis=0).astype(np.float64)
        return pixels, self._cameras[images].repeat(sizes), self._at_border.take(rows)


def _at_border(pixels: AnyArray, image_sizes: AnyArray, counts: AnyArray) -> AnyArray:
    """Each image has `counts` of the pixels."""
    centres = (image_sizes / 2).T.astype(np.float32)
    reaches = centres - 2 * _BORDER * np.hypot(*centres)
    beyond = np.abs(pixels.T - centres.repeat(counts, axis=1)) > reaches.repeat(counts, axis=1)
    return np.asarray(beyond[0] | beyond[1])


def pool(batch: Batch, groups: list[Group], settings: Settings) -> Pool:
    pairs = [pair for group in groups for pair in group.pairs]
    matches = np.concatenate([pair.matches for pair in pairs])
    sizes = np.array([len(pair.matches) for pair in pairs])
    bounds = np.concatenate([[0], sizes.cumsum()])
    image_ids, images = np.unique([pair.image_ids for pair in pairs], return_inverse=True)
    keypoints = _Keypoints(batch, image_ids.tolist())
    images, indices = images.reshape(-1, 2).T, matches.T
    if (np.maximum.reduceat(indices, bounds[:-1], axis=1) >= keypoints.counts[images]).any():
        for pair in pairs:
            check_indices(batch, pair)
    if any(backwards := [runs_backwards(batch, pair) for pair in pairs]):
        images = np.where(backwards, images[::-1], images)
        indices = np.where(np.repeat(backwards, sizes), indices[::-1], indices)
    pixels, cameras, at_border = zip(
        keypoints.matched(images[0], sizes, indices[0]),
        keypoints.matched(images[1], sizes, indices[1]),
        strict=True,
    )
    sensors = list(keypoints.sensors)
    whole = Pool(
        rig_of(sensors), sensors, pixels, cameras, at_border[0] & at_border[1], matches, bounds
    )
    if not settings.filter_stationary_matches:
        return whole
    in_one_frame = [group.is_one_frame for group in groups for _ in group.pairs]
    moves = is_moving(pixels[0], pixels[1], settings)
    return whole.select(np.flatnonzero(moves | np.repeat(in_one_frame, sizes)))
