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
    kind: str  # "relative", "lines" or "points"
    rows: Array
    truth: Pose
    focal_px: float | Array  # one, or one for each row
    anchor: tuple[float, float, float] = (0, 0, 0)  # the point of frame 1 at which t is judged

    @property
    def threshold_rad(self) -> float | Array:
        return THRESHOLD_PX / self.focal_px


@dataclass(frozen=True)
class ProblemSet:
    name: str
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

    def turns(self) -> Array:
        return np.array([turn(np.array([0.0, 1, 0]), bearing) for bearing in self.bearings_deg])


_QUAD = ((0.0, 0.0, 0.9), (0.5, 0.1, 0.0), (0.0, -0.1, -0.9), (-0.5, 0.0, 0.1))
RIGS = {
    "quad_same_camera": Rig(_QUAD, (0, 90, 180, 270), 20, same_camera=True),
    "quad_any_rotation": Rig(_QUAD, (0, 90, 180, 270), 180),
    "stereo": Rig(((0.0, 0.0, 0.0), (0.54, 0.0, 0.0)), (0, 0), 20),
}


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def hat(vector: Array) -> Array:
    return np.asarray(np.cross(np.eye(3), vector))


def turn(axis: Array, degrees: float) -> Array:
    skew = hat(unit(axis))
    angle = np.radians(degrees)
    return np.asarray(np.eye(3) + np.sin(angle) * skew + (1 - np.cos(angle)) * skew @ skew)


def _random_rays(random: np.random.Generator, rig_from_cameras: Array) -> Array:
    pixels = random.uniform(-FIELD, FIELD, (len(rig_from_cameras), 3))
    pixels[:, 2] = 1
    return unit(np.einsum("nij,nj->ni", rig_from_cameras, pixels))


def _with_noise(random: np.random.Generator, directions: Array) -> Array:
    return unit(directions + random.normal(0, NOISE_PX / SIMULATED_FOCAL_PX, directions.shape))


def simulate(rig: Rig, row_count: int, wrong_share: float, random: np.random.Generator) -> Problem:
    """Points 4 to 20 units away, seen before and after a step of about one unit."""
    rotation = turn(random.normal(size=3), rig.most_turn_deg * random.uniform(0.25, 1))
    translation = random.uniform(0.5, 1.5) * unit(random.normal(size=3))
    centres, turns = np.array(rig.centres), rig.turns()

    before, after = random.integers(len(centres), size=(2, 30 * row_count))
    after = before if rig.same_camera else after
    rays = _random_rays(random, turns[before])
    points = centres[before] + random.uniform(4, 20, (len(rays), 1)) * rays
    matches = unit(points @ rotation.T + translation - centres[after])
    local = np.einsum("nij,ni->nj", turns[after], matches)
    visible = abs(local[:, :2]).max(axis=1) < 1.2 * FIELD * local[:, 2]
    is_wrong = random.random((len(rays), 1)) < wrong_share
    matches = np.where(is_wrong, _random_rays(random, turns[after]), matches)

    rows = np.hstack([centres[before], rays, centres[after], matches])[visible][:row_count]
    for directions in (rows[:, 3:6], rows[:, 9:]):
        directions[:] = _with_noise(random, directions)
    return Problem("relative", rows, (rotation, translation), SIMULATED_FOCAL_PX)


def simulate_points(
    rig: Rig, row_count: int, wrong_share: float, random: np.random.Generator
) -> Problem:
    """Points 4 to 20 units away from a rig that stands anyhow."""
    rotation = turn(random.normal(size=3), random.uniform(0, 180))
    translation = 5 * random.normal(size=3)
    cameras = random.integers(len(rig.centres), size=row_count)
    centres, turns = np.array(rig.centres)[cameras], rig.turns()[cameras]
    rays = _random_rays(random, turns)
    world = (centres + random.uniform(4, 20, (row_count, 1)) * rays - translation) @ rotation
    is_wrong = random.random((row_count, 1)) < wrong_share
    seen = _with_noise(random, np.where(is_wrong, _random_rays(random, turns), rays))
    rows = np.hstack([world, centres, seen])
    return Problem("points", rows, (rotation, translation), SIMULATED_FOCAL_PX)


def simulated_sets(count: int, random: np.random.Generator) -> Iterator[ProblemSet]:
    for name, rig in RIGS.items():
        for percent in (10, 30, 50):
            problems = [simulate(rig, 500, percent / 100, random) for _ in range(count)]
            yield ProblemSet(name, "simulated", percent, problems)
    for name, rig, percents in (
        ("points_quad", RIGS["quad_any_rotation"], (10, 30, 50, 70, 90)),
        ("points_stereo", RIGS["stereo"], (10, 50, 90)),
    ):
        for percent in percents:
            problems = [simulate_points(rig, 500, percent / 100, random) for _ in range(count)]
            yield ProblemSet(name, "simulated", percent, problems)


def read_set(folder: Path, count: int) -> list[Problem]:
    with (folder / "poses.csv").open(newline="") as file:
        references = list(csv.reader(file))[1 : 1 + count]
    kind = next((k for k in ("lines", "points") if folder.name.startswith(f"{k}_")), "relative")
    problems = []
    for name, *fields in references:
        numbers = np.array(fields, dtype=np.float64)
        rows = np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1)
        truth = numbers[:9].reshape(3, 3), numbers[9:12]
        problems.append(Problem(kind, rows, truth, float(numbers[12])))
    return problems


def _with_wrong_lines(problem: Problem, share: float, random: np.random.Generator) -> Problem:
    """Hands each chosen segment, both of its rows, a world line other than its own."""
    segments = problem.rows.reshape(-1, 2, 12).copy()
    lines = np.unique(segments[:, 0, :6], axis=0)
    for index in random.choice(len(segments), round(share * len(segments)), replace=False):
        others = lines[(lines != segments[index, 0, :6]).any(axis=1)]
        segments[index, :, :6] = random.choice(others)
    return replace(problem, rows=segments.reshape(-1, 12))


def set_folders(data: Path) -> list[Path]:
    return sorted(path.parent for path in data.glob("*/poses.csv"))


def real_sets(data: Path, count: int, random: np.random.Generator) -> Iterator[ProblemSet]:
    folders = set_folders(data) + set_folders(data / "rigs")
    if not folders:
        raise SystemExit(f"{data} holds no folder with a poses.csv")
    for folder in folders:
        problems = read_set(folder, count)
        yield ProblemSet(folder.name, "real", 0, problems)
        if problems[0].kind == "lines":
            spoiled = [_with_wrong_lines(problem, 0.3, random) for problem in problems]
            yield ProblemSet(folder.name, "real", 30, spoiled)
