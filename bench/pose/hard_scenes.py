"""Simulated problems with the flaws that real matchers and real scenes bring."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from problems import NOISE_PX, SIMULATED_FOCAL_PX, Array, Problem, turn, unit

Vectors = tuple[tuple[float, float, float], ...]


@dataclass(frozen=True)
class Cameras:
    centres: Vectors
    axes: Vectors
    focals_px: tuple[float, ...] | None = None  # if they differ

    def focals(self) -> Array:
        return np.array(self.focals_px or (SIMULATED_FOCAL_PX,) * len(self.centres))

    def views(self, usual: float) -> Array:
        """The tangent of half of each field of view, as all sensors have one size."""
        return np.asarray(np.minimum(usual * SIMULATED_FOCAL_PX / self.focals(), 0.9))

    def anywhere(self, random: Generator, cameras: NDArray[np.intp], view: float) -> Array:
        reach = self.views(view)[cameras, None]
        return unit(np.array(self.axes)[cameras] + random.uniform(-reach, reach, (len(cameras), 3)))

    def focal_px(self, cameras: NDArray[np.intp]) -> float | Array:
        return self.focals()[cameras] if self.focals_px else SIMULATED_FOCAL_PX


QUAD = Cameras(
    ((0.5, 0, 0), (-0.5, 0, 0.1), (0, 0.1, 0.9), (0.1, 0, -0.9)),
    ((1, 0, 0), (-1, 0, 0), (0, 0, 1), (0, 0, -1)),
)
STEREO = Cameras(((0, 0, 0), (0.54, 0, 0)), ((0, 0, 1), (0, 0, 1)))
CENTRAL = Cameras(((0, 0, 0),), ((0, 0, 1),))
WIDE_AND_LONG = Cameras(QUAD.centres, QUAD.axes, (300, 300, 6000, 6000))


@dataclass(frozen=True)
class RayPairs:
    rig: Cameras = QUAD
    count: int = 500
    wrong: float = 0.3
    degrees: float = 20
    length: float = 1
    mixed: bool = False  # matches may change cameras
    driving: bool = False
    depth: tuple[float, float] = (4, 20)
    view: float = 0.6
    noise_px: float = NOISE_PX
    distant: float = 0  # the share of points at infinity
    flat: bool = False
    bad_cameras: tuple[int, ...] = ()  # all their matches are wrong
    camera_shares: tuple[float, ...] | None = None
    still: float = 0  # the share that stays put in the image, as a bonnet does
    hub: int = 0  # wrong matches that share one keypoint
    twins: int = 1  # how often each match is there, 0.05 px apart

    def __call__(self, random: Generator) -> Problem:
        rig, centres, axes = self.rig, np.array(self.rig.centres), np.array(self.rig.axes)
        axis = np.array([0, 1.0, 0]) if self.driving else random.normal(size=3)
        rotation = turn(axis, random.uniform(0.25, 1) * self.degrees)
        heading = -rotation[:, 2] if self.driving else unit(random.normal(size=3))
        translation = self.length * heading

        first = random.choice(len(centres), 40 * self.count, p=self.camera_shares)
        second = (
            random.choice(len(centres), len(first), p=self.camera_shares) if self.mixed else first
        )
        before, reach = (
            rig.anywhere(random, first, self.view),
            random.uniform(*self.depth, len(first)),
        )
        if self.flat:
            normal = unit(axes[0] + 0.3 * random.normal(size=3))
            reach = np.mean(self.depth) / (before @ normal).clip(0.1)
        reach[random.random(len(first)) < self.distant] = 1e4
        points = centres[first] + before * reach[:, None]
        after = unit(points @ rotation.T + translation - centres[second])
        widest = np.cos(np.arctan(1.6 * rig.views(self.view)))[second]
        seen = np.flatnonzero((after * axes[second]).sum(1) > widest)[: self.count]
        first, second, before, after = first[seen], second[seen], before[seen], after[seen]

        mismatched = (random.random(len(seen)) < self.wrong) | np.isin(first, self.bad_cameras)
        after[mismatched] = rig.anywhere(random, second[mismatched], self.view)
        still = random.random(len(seen)) < self.still
        low = rig.anywhere(random, first[still], self.view) * [1, 0.2, 1] + [0, 0.45, 0]
        before[still] = after[still] = unit(low)
        second = np.where(still, first, second)
        before, after = (
            unit(rays + random.normal(size=rays.shape) * self.noise_px / rig.focals()[which, None])
            for rays, which in ((before, first), (after, second))
        )

        spokes = np.zeros(self.hub, np.intp)
        rim, hub = (
            rig.anywhere(random, spokes, self.view),
            rig.anywhere(random, first[:1] * 0, self.view),
        )
        rows = np.r_[
            np.c_[centres[first], before, centres[second], after],
            np.c_[centres[spokes], rim, centres[spokes], np.repeat(hub, self.hub, 0)],
        ]
        rows, cameras = np.repeat(rows, self.twins, 0), np.repeat(np.r_[first, spokes], self.twins)
        if self.twins > 1:
            apart = np.tile([0, 0, 0, 1, 1, 1], 2) * 0.05 / SIMULATED_FOCAL_PX
            rows += random.normal(size=rows.shape) * apart
        order = random.permutation(len(rows))
        return Problem(
            "relative", rows[order], (rotation, translation), rig.focal_px(cameras[order])
        )


@dataclass(frozen=True)
class Target:
    """Points, or segments seen at both ends, in a cube in front of one camera."""

    kind: str
    count: int = 40
    wrong: int = 8
    focal_px: float = SIMULATED_FOCAL_PX
    distance: float = 10
    size: float = 4
    oblique: int | None = None  # all lines but so many are parallel
    flat: bool = False  # a grid on one plane

    def __call__(self, random: Generator) -> Problem:
        start = random.uniform(-self.size, self.size, (self.count, 3))
        along = unit(random.normal(size=(self.count, 3)))
        if self.oblique is not None:
            along[self.oblique :] = 0, 0, 1
        if self.flat:
            start[:, 2], along = 0, np.eye(3)[random.integers(2, size=self.count)]
        ends = [start, start + along * self.size / 2] if self.kind == "lines" else [start]
        rotation = turn(random.normal(size=3), random.uniform(17, 57 if self.flat else 180))
        translation = np.array([0, 0, self.distance])
        right = self.count - self.wrong
        order = np.r_[:right, np.roll(np.arange(right, self.count), 1)]
        rows = []
        for end in ends:
            noise = random.normal(size=end.shape) * NOISE_PX / self.focal_px
            rays = unit(unit(end @ rotation.T + translation)[order] + noise)
            rows.append(np.hstack([*ends, 0 * start, rays]))
        by_feature = np.stack(rows, axis=1).reshape(self.count * len(ends), -1)
        return Problem(self.kind, by_feature, (rotation, translation), self.focal_px)


@dataclass(frozen=True)
class Points:
    rig: Cameras = QUAD
    count: int = 200
    wrong: float = 0.3
    off_the_line: int | None = None  # all true points but so many lie on one line
    rays_to_one_point: int = 0  # wrong matches of one point, to keypoints within a pixel or so
    points_on_one_ray: int = 0  # wrong matches of one keypoint
    mirrored: bool = False  # the map is left-handed, so that no pose fits it
    anchor: tuple[float, float, float] = (0, 0, 0)  # where in the map the scene lies

    def __call__(self, random: Generator) -> Problem:
        rig, view = self.rig, 0.6
        hubs = self.rays_to_one_point + self.points_on_one_ray
        cameras = np.r_[random.integers(len(rig.centres), size=self.count), np.zeros(hubs, np.intp)]
        centres = np.array(rig.centres)[cameras]
        points = centres + rig.anywhere(random, cameras, view) * random.uniform(
            4, 20, (len(cameras), 1)
        )
        is_wrong = (random.random(len(cameras)) < self.wrong) | (
            np.arange(len(cameras)) >= self.count
        )
        if self.off_the_line is not None:
            on_line = np.flatnonzero(~is_wrong)[self.off_the_line :]
            points[on_line] = points[0] + random.random((len(on_line), 1)) * (points[1] - points[0])
        rays = np.where(
            is_wrong[:, None], rig.anywhere(random, cameras, view), unit(points - centres)
        )
        rays += random.normal(size=rays.shape) * NOISE_PX / rig.focals()[cameras, None]

        one_point = slice(self.count, self.count + self.rays_to_one_point)
        scatter = random.normal(size=(self.rays_to_one_point, 3)) / SIMULATED_FOCAL_PX
        points[one_point], rays[one_point] = points[one_point][:1], rays[one_point][:1] + scatter
        rays[one_point.stop :] = rays[one_point.stop :][:1]

        rotation = turn(random.normal(size=3), random.uniform(0, 180))
        translation = 3 * unit(random.normal(size=3))
        world = (points - translation) @ rotation * [-1 if self.mirrored else 1, 1, 1] + self.anchor
        order = random.permutation(len(cameras))
        rows = np.c_[world, centres, unit(rays)][order]
        truth = rotation, translation - rotation @ self.anchor
        return Problem("points", rows, truth, rig.focal_px(cameras[order]), self.anchor)
