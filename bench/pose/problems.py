"""Pose problems with reference poses: simulated, or read from a folder of real measurements."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Pose = tuple[Array, Array]

THRESHOLD_PX = 2.0
SIMULATED_FOCAL_PX = 800.0
NOISE_PX = 0.5
FIELD = 0.6  # the tangent of half a camera's field of view


@dataclass(frozen=True)
class Problem:
    rows: Array
    truth: Pose
    focal_px: float

    @property
    def threshold_rad(self) -> float:
        return THRESHOLD_PX / self.focal_px


@dataclass(frozen=True)
class ProblemSet:
    name: str
    kind: str
    source: str
    wrong_percent: int
    problems: list[Problem]


@dataclass(frozen=True)
class Rig:
    """Cameras on level ground, each with a centre and a compass bearing."""

    centres: tuple[tuple[float, float, float], ...]
    bearings_deg: tuple[float, ...]
    most_turn_deg: float
    same_camera: bool = False


_QUAD = ((0.0, 0.0, 0.9), (0.5, 0.1, 0.0), (0.0, -0.1, -0.9), (-0.5, 0.0, 0.1))
RIGS = {
    "quad_same_camera": Rig(_QUAD, (0, 90, 180, 270), 20, same_camera=True),
    "quad_any_rotation": Rig(_QUAD, (0, 90, 180, 270), 180),
    "stereo": Rig(((0.0, 0.0, 0.0), (0.54, 0.0, 0.0)), (0, 0), 20),
}


def _unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def _rotation(axis: Array, degrees: float) -> Array:
    skew = np.cross(np.eye(3), _unit(axis))
    angle = np.radians(degrees)
    return np.asarray(np.eye(3) + np.sin(angle) * skew + (1 - np.cos(angle)) * skew @ skew)


def _random_rays(random: np.random.Generator, rig_from_cameras: Array) -> Array:
    pixels = random.uniform(-FIELD, FIELD, (len(rig_from_cameras), 3))
    pixels[:, 2] = 1
    return _unit(np.einsum("nij,nj->ni", rig_from_cameras, pixels))


def simulate(rig: Rig, row_count: int, wrong_share: float, random: np.random.Generator) -> Problem:
    """Points 4 to 20 units away, seen before and after a step of about one unit."""
    rotation = _rotation(random.normal(size=3), rig.most_turn_deg * random.uniform(0.25, 1))
    translation = random.uniform(0.5, 1.5) * _unit(random.normal(size=3))
    centres = np.array(rig.centres)
    turns = np.array([_rotation(np.array([0.0, 1, 0]), bearing) for bearing in rig.bearings_deg])

    before, after = random.integers(len(centres), size=(2, 30 * row_count))
    after = before if rig.same_camera else after
    rays = _random_rays(random, turns[before])
    points = centres[before] + random.uniform(4, 20, (len(rays), 1)) * rays
    matches = _unit(points @ rotation.T + translation - centres[after])
    local = np.einsum("nij,ni->nj", turns[after], matches)
    visible = abs(local[:, :2]).max(axis=1) < 1.2 * FIELD * local[:, 2]
    is_wrong = random.random((len(rays), 1)) < wrong_share
    matches = np.where(is_wrong, _random_rays(random, turns[after]), matches)

    rows = np.hstack([centres[before], rays, centres[after], matches])[visible][:row_count]
    for directions in (rows[:, 3:6], rows[:, 9:]):
        noise = random.normal(0, NOISE_PX / SIMULATED_FOCAL_PX, directions.shape)
        directions[:] = _unit(directions + noise)
    return Problem(rows, (rotation, translation), SIMULATED_FOCAL_PX)


def simulated_sets(count: int, random: np.random.Generator) -> Iterator[ProblemSet]:
    for name, rig in RIGS.items():
        for percent in (10, 30, 50):
            problems = [simulate(rig, 500, percent / 100, random) for _ in range(count)]
            yield ProblemSet(name, "relative", "simulated", percent, problems)


def _read_set(folder: Path, count: int) -> list[Problem]:
    with (folder / "poses.csv").open(newline="") as file:
        references = list(csv.reader(file))[1 : 1 + count]
    problems = []
    for name, *fields in references:
        numbers = np.array(fields, dtype=np.float64)
        rows = np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1)
        problems.append(Problem(rows, (numbers[:9].reshape(3, 3), numbers[9:12]), numbers[12]))
    return problems


def _with_wrong_lines(problem: Problem, share: float, random: np.random.Generator) -> Problem:
    """Hands each chosen segment, both of its rows, a world line other than its own."""
    segments = problem.rows.reshape(-1, 2, 12).copy()
    lines = np.unique(segments[:, 0, :6], axis=0)
    for index in random.choice(len(segments), round(share * len(segments)), replace=False):
        others = lines[(lines != segments[index, 0, :6]).any(axis=1)]
        segments[index, :, :6] = random.choice(others)
    return replace(problem, rows=segments.reshape(-1, 12))


def real_sets(data: Path, count: int, random: np.random.Generator) -> Iterator[ProblemSet]:
    folders = sorted(path.parent for path in data.glob("*/poses.csv"))
    if not folders:
        raise SystemExit(f"{data} holds no folder with a poses.csv")
    for folder in folders:
        problems = _read_set(folder, count)
        if not folder.name.startswith("lines_"):
            yield ProblemSet(folder.name, "relative", "real", 0, problems)
            continue
        yield ProblemSet(folder.name, "absolute", "real", 0, problems)
        spoiled = [_with_wrong_lines(problem, 0.3, random) for problem in problems]
        yield ProblemSet(folder.name, "absolute", "real", 30, spoiled)
