"""The pose problems of the paper's applications: simulated along a path, or read from files."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from . import mirror
from .running import BenchmarkError, require
from .tables import Array, Table

ROOM_M = np.array([[-4.0, -3.0, 0.0], [4.0, 3.0, 2.5]])
PATH_FRAMES = 40
POINTS, LINES, PIXELS_A_LINE = 400, 30, 10
REAL_THRESHOLD_PX = 2
LINE_COLUMNS = ("px", "py", "pz", "qx", "qy", "qz", "ox", "oy", "oz", "dx", "dy", "dz")
POSE_COLUMNS = [f"r{row}{column}" for row in range(3) for column in range(3)] + ["tx", "ty", "tz"]


@dataclass(frozen=True)
class Frame:
    name: str
    relative: bool
    rows: Array
    pose: Array  # 4x4, the reference
    threshold_rad: float

    @property
    def length(self) -> float:
        """What position errors are measured against: the step, or the distance to the lines."""
        if self.relative:
            return float(np.linalg.norm(self.pose[:3, 3]))
        return float(np.median(np.linalg.norm(moved(self.pose, self.rows[:, :3]), axis=1)))


def rigid(rotation: Array, translation: Array) -> Array:
    return np.vstack([np.column_stack([rotation, translation]), [0, 0, 0, 1]])


def pose_from(numbers: Array) -> Array:
    """From the values of POSE_COLUMNS."""
    return rigid(numbers[:9].reshape(3, 3), numbers[9:])


def inverse(pose: Array) -> Array:
    return rigid(pose[:3, :3].T, -pose[:3, :3].T @ pose[:3, 3])


def moved(pose: Array, points: Array) -> Array:
    return np.asarray(points @ pose[:3, :3].T + pose[:3, 3])


def turn(axis: Array, angle: float) -> Array:
    hat = np.cross(np.eye(3), mirror.unit(axis))
    return np.asarray(np.eye(3) + np.sin(angle) * hat + (1 - np.cos(angle)) * hat @ hat)


def camera_from_world(frame: int) -> Array:
    """A lap of a bean-shaped loop, about 13 m long, with the camera swaying as if carried."""
    lap = 2 * np.pi * frame / PATH_FRAMES
    place = np.array(
        [2.5 * np.cos(lap), 1.4 * np.sin(lap) + 0.5 * np.cos(2 * lap), 1 + 0.1 * np.sin(5 * lap)]
    )
    sway = turn(np.array([np.cos(7 * lap), np.sin(7 * lap), 0]), np.radians(8))
    return inverse(rigid(turn(np.array([0.0, 0, 1]), lap) @ sway, place))


def points_on_walls(count: int, random: np.random.Generator) -> Array:
    """On the four walls and the floor."""
    points = random.uniform(ROOM_M[0], ROOM_M[1], (count, 3))
    side, axis = np.divmod(random.integers(5, size=count), 3)
    points[np.arange(count), axis] = ROOM_M[side, axis]
    return points


def observed(points: Array, noise_px: float, random: np.random.Generator) -> Array:
    return mirror.rays(mirror.project(points) + random.normal(0, noise_px, (len(points), 2)))


def threshold_rad(noise_px: float) -> float:
    """Half a pixel of noise turns the mirror's rays by 0.13 degrees, and one in 100 by 0.6."""
    return float(np.radians(1.2 * max(noise_px, 0.1)))


def relative_path(count: int, noise_px: float) -> list[Frame]:
    random = np.random.default_rng(1)
    world = points_on_walls(POINTS, random)
    frames = []
    for index in range(count):
        before, after = camera_from_world(index), camera_from_world(index + 1)
        views = [moved(before, world), moved(after, world)]
        seen = mirror.sees(views[0]) & mirror.sees(views[1])
        rows = np.hstack([observed(view[seen], noise_px, random) for view in views])
        frames.append(
            Frame(str(index), True, rows, after @ inverse(before), threshold_rad(noise_px))
        )
    return frames


def absolute_path(count: int, noise_px: float) -> list[Frame]:
    random = np.random.default_rng(2)
    ends = points_on_walls(2 * LINES, random).reshape(LINES, 6).repeat(PIXELS_A_LINE, axis=0)
    frames = []
    for index in range(count):
        pose = camera_from_world(index)
        along = random.uniform(size=(len(ends), 1))
        view = moved(pose, (1 - along) * ends[:, :3] + along * ends[:, 3:])
        seen = mirror.sees(view) & (np.linalg.norm(view - mirror.CENTRE, axis=1) > 0.7)
        rows = np.hstack([ends[seen], observed(view[seen], noise_px, random)])
        frames.append(Frame(str(index), False, rows, pose, threshold_rad(noise_px)))
    return frames


def read_numbers(path: Path, columns: Sequence[str]) -> Array:
    try:
        table = Table.load(path)
        require(table, f"{path} has no rows")
        numbers = np.column_stack([table.numbers(column) for column in columns])
    except KeyError as error:
        raise BenchmarkError(f"{path}: its first line names no column {error}") from error
    except (OSError, ValueError, csv.Error) as error:
        raise BenchmarkError(f"cannot read {path}: {error}") from error
    for row, column in np.argwhere(~np.isfinite(numbers)):
        raise BenchmarkError(f"{path}: row {row + 1} has no finite {columns[column]}")
    return numbers


def read_lines(folder: Path) -> list[Frame]:
    """A data set: poses.csv, and for each of its names a CSV of lines and rays."""
    index = folder / "poses.csv"
    references = read_numbers(index, [*POSE_COLUMNS, "focal_px"])
    names = [entry.get("name", "") for entry in Table.load(index).rows]
    require(all(names), f"{index}: every row needs a name")
    return [
        Frame(
            name,
            False,
            read_numbers(folder / f"{name}.csv", LINE_COLUMNS),
            pose_from(reference[:12]),
            REAL_THRESHOLD_PX / reference[12],
        )
        for name, reference in zip(names, references, strict=True)
    ]
