"""The paper's applications: relative pose along a path, and absolute pose from lines."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from .. import frames, mirror
from ..frames import Frame
from ..running import Run, execute, require
from ..tables import Array, Table, save_csv
from . import applications_report

TARGETS = ("bench_paper_applications",)
START_TURN_RAD = np.radians(5)
START_SHIFT = 0.1  # of the frame's length


def data_sets(run: Run) -> dict[str, list[Frame]]:
    count = 8 if run.quick else frames.PATH_FRAMES
    sets = {
        "mirror_exact": frames.relative_path(count, 0),
        "mirror_0.1px": frames.relative_path(count, 0.1),
        "mirror_0.5px": frames.relative_path(count, 0.5),
        "lines_mirror": frames.absolute_path(count, 0.5),
    }
    if run.data:
        for name in ("lines_central", "lines_rig"):
            sets[name] = frames.read_lines(run.data / name)[: count if run.quick else None]
    return sets


def encoded(frame: Frame, random: np.random.Generator) -> bytes:
    """As bench/paper/frame.h reads it, with a start that misses the reference by a set amount."""
    axis, heading = mirror.unit(random.normal(size=(2, 3)))
    miss = frames.rigid(frames.turn(axis, START_TURN_RAD), START_SHIFT * frame.length * heading)
    start = miss @ frame.pose
    head = [0 if frame.relative else 1, len(frame.rows), frame.threshold_rad]
    return np.concatenate([head, start[:3, :3].ravel(), start[:3, 3], frame.rows.ravel()]).tobytes()


def errors(frame: Frame, pose: Array) -> dict[str, str]:
    """A frame with no pose is infinitely wrong, so that medians still count it."""
    chord = np.linalg.norm(pose[:3, :3] - frame.pose[:3, :3]) / np.sqrt(8)
    shift = np.linalg.norm((frames.inverse(pose) - frames.inverse(frame.pose))[:3, 3])
    values = {
        "rotation_error_deg": np.degrees(2 * np.arcsin(np.minimum(chord, 1))),
        "position_error": shift / frame.length,
    }
    return {name: f"{np.fmin(value, np.inf):.4g}" for name, value in values.items()}


class Odometry:
    """Chains the steps of one method. A step with no pose repeats the one before, and a step whose
    length the estimator disowns takes the length of the one before."""

    def __init__(self) -> None:
        self.camera = frames.camera_from_world(0)
        self.step: Array | None = None

    def advance(self, step: Array, status: str) -> Array:
        if self.step is not None and not np.isfinite(step).all():
            step = self.step
        elif self.step is not None and status == "scale_unobservable":
            length = np.linalg.norm(self.step[:3, 3])
            step = frames.rigid(step[:3, :3], length * mirror.unit(step[:3, 3]))
        self.step, self.camera = step, step @ self.camera
        return self.camera


def measure_set(run: Run, name: str, problems: list[Frame]) -> list[dict[str, str]]:
    random = np.random.default_rng(3)
    feed = b"".join(encoded(frame, random) for frame in problems)
    table = Table.parse(execute(run.program("bench_paper_applications"), feed=feed))
    paths: defaultdict[str, Odometry] = defaultdict(Odometry)
    rows = []
    for row in table.rows:
        index = int(row.pop("frame"))
        frame = problems[index]
        pose = frames.pose_from(np.array([float(row.pop(key)) for key in frames.POSE_COLUMNS]))
        method = " + ".join(filter(None, [row.pop("method"), row.pop("corrector")]))
        camera, reference = pose, frame.pose
        if frame.relative:
            camera = paths[method].advance(pose, row["status"])
            reference = frames.camera_from_world(index + 1)
        places = np.concatenate([frames.inverse(p)[:3, 3] for p in (camera, reference)])
        axes = ("x", "y", "z", "reference_x", "reference_y", "reference_z")
        rows.append(
            {"set": name, "frame": frame.name, "rows": str(len(frame.rows)), "method": method}
            | row
            | errors(frame, pose)
            | {axis: f"{value:.6g}" for axis, value in zip(axes, places, strict=True)}
        )
    return rows


def check(table: Table) -> None:
    for name, method in [("mirror_exact", "Full"), ("lines_mirror", "WC + certified")] + [
        (name, "RANSAC") for name in table.distinct("set")
    ]:
        error = table.where(set=name, method=method).median("rotation_error_deg")
        require(error < 0.5, f"{method} misses the rotation by {error:.2g} degrees on {name}")


def measure(run: Run) -> None:
    rows = [row for name, some in data_sets(run).items() for row in measure_set(run, name, some)]
    save_csv(run.output / "applications.csv", rows)
    check(Table(rows))


def report(folder: Path) -> dict[str, str]:
    return applications_report.report(Table.load(folder / "applications.csv"), folder)
