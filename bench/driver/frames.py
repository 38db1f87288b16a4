"""The pose problems of the paper's applications: simulated along a path, or read from files."""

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


def pose_in(row: dict[str, str]) -> Array:
    numbers = np.array([float(row[column]) for column in POSE_COLUMNS])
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


def read_lines(folder: Path) -> list[Frame]:
    """A data set: poses.csv, and for each of its names a CSV of lines and rays."""
    path = folder / "poses.csv"
    frames = []
    try:
        for entry in Table.load(path).rows:
            pose, threshold = pose_in(entry), REAL_THRESHOLD_PX / float(entry["focal_px"])
            problem = folder / f"{entry['name']}.csv"
            rows = read_rows(problem)
            frames.append(Frame(entry["name"], False, rows, pose, threshold))
    except (OSError, KeyError, TypeError, ValueError) as error:
        raise BenchmarkError(f"cannot read {path}: {error!r}") from error
    require(frames, f"{path} names no problem")
    return frames


def read_rows(path: Path) -> Array:
    columns = ("px", "py", "pz", "qx", "qy", "qz", "ox", "oy", "oz", "dx", "dy", "dz")
    try:
        table = Table.load(path)
        rows = np.column_stack([table.numbers(column) for column in columns])
    except (OSError, KeyError, ValueError) as error:
        wanted = f"UTF-8 CSV with the header {','.join(columns)}"
        raise BenchmarkError(f"cannot read {path} as {wanted}: {error!r}") from error
    require(len(rows) and np.isfinite(rows).all(), f"{path} is empty or lacks a number")
    return rows
