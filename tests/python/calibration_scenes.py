"""Matches that a known rig sees, and the rough rigs that a user might have for it."""

from itertools import combinations

import numpy as np

from raygem import FramePair, Rig

SIZE = np.array([1600, 1200])
STREET = np.array([1, 0, 0])


def rotation(degrees):
    """From a rotation vector."""
    vector = np.radians(np.asarray(degrees, float))
    angle, cross = np.linalg.norm(vector), np.cross(np.eye(3), vector)
    half = np.sinc(angle / (2 * np.pi))
    return np.eye(3) + np.sinc(angle / np.pi) * cross + half**2 / 2 * cross @ cross


def lens(focal=1200.0, radial=0.0, *kind):
    matrix = np.array([[focal, 0, SIZE[0] / 2], [0, focal, SIZE[1] / 2], [0, 0, 1]])
    return (matrix, [radial, 0, 0, 0], *kind)


def placed(degrees, centre):
    return rotation(degrees), -rotation(degrees) @ centre


def stereo(turn=(0, 0, 0), first_turn=(0, 0, 0), cameras=None):
    """Either camera may be turned about its own centre."""
    second = rotation(turn) @ rotation([0, 6, 0])
    poses = [placed(first_turn, [0, 0, 0]), (second, -second @ [0.6, 0, 0])]
    return Rig(cameras or [lens(), lens()], poses)


def walk(rng, count):
    return [placed(rng.normal(0, 9, 3), rng.uniform(-1.5, 1.5, 3)) for _ in range(count)]


def drive(rng, count):
    return [placed([0, 0, 0], [0, 0, 0.4 * index]) for index in range(count)]


def swerve(rng, count):
    """Forward, with turns that hardly fix the focal length."""
    return [placed(rng.normal(0, 1, 3), [0, 0, 0.4 * index]) for index in range(count)]


def look_aside(rng, count):
    """Forward, turning a little further in each frame."""
    return [placed([0.1 * index, 0.3 * index, 0], [0, 0, 0.2 * index]) for index in range(count)]


def pan(rng, count):
    return [placed(rng.normal(0, 9, 3), [0, 0, 0]) for _ in range(count)]


def stand(rng, count):
    return [placed([0, 0, 0], [0, 0, 0])] * count


def cloud(rng, count=400):
    return rng.uniform([-7, -5, 5], [7, 5, 12], (count, 3))


def _views(rng, rig, pose, points, noise_px):
    """For each camera the pixel of each point, or NaN."""
    local = points @ pose[0].T + pose[1]
    pixels = np.array([rig.project(local, camera) for camera in range(len(rig))])
    pixels[((pixels < 0) | (pixels > SIZE)).any(axis=2)] = np.nan
    return rng.normal(pixels, noise_px)


def _matched(rng, first, second, same_frame, wrong):
    both = ~np.isnan(first[:, np.newaxis, :, 0] + second[np.newaxis, :, :, 0])
    if same_frame:
        both &= np.triu(np.ones(both.shape[:2], bool), 1)[..., np.newaxis]
    cameras1, cameras2, point = both.nonzero()
    keypoints2 = second[cameras2, point]
    is_wrong = rng.random(len(point)) < wrong
    keypoints2[is_wrong] = rng.uniform(0, SIZE, (is_wrong.sum(), 2))
    return FramePair(first[cameras1, point], keypoints2, cameras1, cameras2, same_frame)


def frame_pairs(rng, truth, motion=walk, count=8, points=None, wrong=0.2, noise_px=0.5):
    """Between all frames, and within each. `truth` is a rig, or a list with one for each frame."""
    is_shared = isinstance(truth, Rig)
    rigs = [truth] * count if is_shared else truth
    points = cloud(rng) if points is None else points
    views = [
        _views(rng, rig, pose, points, noise_px)
        for rig, pose in zip(rigs, motion(rng, len(rigs)), strict=True)
    ]
    frames = list(combinations(range(len(rigs)), 2))
    frames += [(frame, frame) for frame, rig in enumerate(rigs) if len(rig) > 1]
    return [
        _matched(rng, views[i], views[j], i == j, wrong)._replace(
            rigs=(0, 0) if is_shared else (i, j)
        )
        for i, j in frames
    ]


def chain(rng, rigs, reach=3):
    """A camera for each image along a street: links and a loader, which makes each pair anew."""
    poses = [
        placed(rng.normal(0, 9, 3), rng.uniform(-1, 1, 3) + i * STREET) for i in range(len(rigs))
    ]
    ends = [(i, j) for i in range(len(rigs)) for j in range(i + 1, min(i + 1 + reach, len(rigs)))]

    def load(index):
        own = np.random.default_rng(index)
        points = cloud(own, 200) + ends[index][0] * STREET
        first, second = (_views(own, rigs[i], poses[i], points, 0.5) for i in ends[index])
        return _matched(own, first, second, False, 0.1)

    return np.array([(i, j, 120 - 10 * (j - i), 0) for i, j in ends]), load
