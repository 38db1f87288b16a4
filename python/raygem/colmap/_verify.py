"""A whole run: copy, judge, write, and only then give the outputs their names."""

import math
import os
import sqlite3
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import combinations, islice
from numbers import Integral
from pathlib import Path
from typing import Any, TypeAlias, get_args

from tqdm import tqdm

from .. import _native
from .._outputs import Backend
from . import _batches, _database, _geometries, _refining, _report, _summary
from ._database import DatabaseError
from ._drafts import Draft
from ._scene import Scene, read_scene
from ._settling import ViewGraph
from ._short_calls import under_the_lock
from ._statistics import Statistics
from ._summary import Summary
from ._verdicts import Settings, Verdict
from ._workers import judge_all

FilePath: TypeAlias = str | os.PathLike[str]

_SETTLED_IN_A_WRITE = 64


def verify(
    database: FilePath,
    output: FilePath | None = None,
    *,
    in_place: bool = False,
    report: FilePath | None = None,
    poses: FilePath | None = None,
    threshold_px: float = 4.0,
    min_inliers: int = 15,
    confidence: float = 0.999,
    max_iterations: int = 10_000,
    seed: int = 0,
    threads: int | None = None,
    backend: Backend = "auto",
    client: Any = None,
    progress: bool = False,
    trust_calibration: bool = False,
    write_calibration: bool = False,
    filter_stationary_matches: bool = False,
) -> Summary:
    """Writes the inliers and the geometry of every matched image pair of a COLMAP database.

    Args:
        output: The verified copy. Without it, `in_place` must be set.
        in_place: Replace the database, once all is done.
        report: Where to write a self-contained HTML page.
        poses: Where to write a line of JSON for each two frames.
        threshold_px: The most that an inlier misses by, at each camera's local scale.
        min_inliers: The fewest that relate two frames, or two images of one frame.
        confidence, max_iterations, seed, backend: As for `raygem.relative_pose`.
        threads: At most this many. None or 0 takes all cores. The result is the same.
        client: A `distributed.Client` or a scheduler's address, in place of the threads.
        progress: Show a bar on standard error.
        trust_calibration: Take the stored cameras and rigs as exact, and refine nothing.
        write_calibration: Replace the stored cameras and rigs that are off by the refined ones.
        filter_stationary_matches: Drop the matches that move by no more than the threshold
            between two frames, such as those behind a turntable.
    """
    if (output is None) != in_place:
        raise ValueError("give either output or in_place=True")
    settings = Settings(
        threshold_px=threshold_px,
        min_inliers=min_inliers,
        confidence=confidence,
        max_iterations=max_iterations,
        seed=seed,
        backend=backend,
        wants_misses=report is not None,
        trust_calibration=trust_calibration,
        write_calibration=write_calibration,
        filter_stationary_matches=filter_stationary_matches,
    )
    _check(settings, threads)
    if backend == "cuda" and client is None:
        is_available, cause = _native.describe_backend("cuda")
        if not is_available:
            raise _native.UnavailableError(cause)
    paths = {"database": database, "output": output, "report": report, "poses": poses}
    named = {role: Path(path) for role, path in paths.items() if path is not None}
    _check_paths(named)
    source = Path(os.path.realpath(named.pop("database")))
    target = Path(os.path.realpath(named.pop("output", source)))

    _database.check_is_database(source)
    _database.make_replaceable(target)
    before = _database.fingerprint(target)
    with ExitStack() as stack:
        named["output"] = target
        drafts = {role: stack.enter_context(closing(Draft(path))) for role, path in named.items()}
        connection, file = stack.enter_context(_database.private_copy(source, target))
        threads = threads or _native.default_threads()
        summary = _verify_copy(connection, source, drafts, settings, threads, client, progress)
        connection.commit()
        drafts["output"].take(file)
        for draft in reversed(drafts.values()):  # the slow database first, while none has a name
            draft.prepare()
        if _database.fingerprint(target) != before:
            raise DatabaseError(
                f"another program has opened or changed {target}: it stays as it is"
            )
        for draft in drafts.values():
            draft.publish()
    return summary


def _check(settings: Settings, threads: int | None) -> None:
    if not 0 < settings.threshold_px < math.inf:
        raise ValueError(f"threshold_px must be a positive number, not {settings.threshold_px}")
    if not 0 < settings.confidence < 1:
        raise ValueError(f"confidence must be between 0 and 1, not {settings.confidence}")
    if settings.backend not in get_args(Backend):
        raise ValueError(f"backend must be one of {get_args(Backend)}, not {settings.backend!r}")
    if settings.trust_calibration and settings.write_calibration:
        raise ValueError("trust_calibration refines nothing for write_calibration to write")
    counts = [
        ("min_inliers", settings.min_inliers, 1),
        ("max_iterations", settings.max_iterations, 1),
        ("seed", settings.seed, 0),
        ("threads", threads or 0, 0),
    ]
    for name, value, least in counts:
        if not isinstance(value, Integral) or not least <= value < 2**31:
            raise ValueError(f"{name} must be a whole number from {least} to 2^31 - 1, not {value}")


def _check_paths(named: dict[str, Path]) -> None:
    for role in ("database", "output"):
        if role in named and named[role].exists() and not named[role].is_file():
            raise ValueError(f"the {role} must be a regular file, and {named[role]} is none")
    for (role, path), (other_role, other) in combinations(named.items(), 2):
        if os.path.realpath(path) == os.path.realpath(other):
            advice = ": ask for in-place to replace it" if other_role == "output" else ""
            raise ValueError(f"{other} is both the {role} and the {other_role}{advice}")


def _prepare(
    connection: sqlite3.Connection, scene: Scene, settings: Settings, threads: int
) -> tuple[int, Summary]:
    """Plans the run and refines the calibration. Returns the count of image pairs to judge."""
    if not settings.trust_calibration:
        _refining.admit_guesses(scene)
    counts = _batches.plan(connection, scene)
    summary = Summary(
        orphaned_pairs=counts.orphaned,
        self_matched_pairs=counts.self_matched,
        warnings=scene.warnings,
        wrote_calibration=settings.write_calibration,
    )
    if not settings.trust_calibration:
        summary.cameras, summary.unchecked_cameras = _refining.refine(
            connection, scene, settings, threads
        )
        if any(camera.change.in_doubt for camera in summary.cameras):
            _batches.plan(connection, scene)
    return counts.planned, summary


def _verify_copy(
    connection: sqlite3.Connection,
    source: Path,
    drafts: dict[str, Draft],
    settings: Settings,
    threads: int,
    client: Any,
    progress: bool,
) -> Summary:
    scene = read_scene(connection)
    settings = replace(settings, stores_cameras="camera1" in _geometries.columns_of(connection))
    pair_count, summary = _prepare(connection, scene, settings, threads)
    if pair_count == 0:
        raise DatabaseError(f"{source} has no matches: run one of COLMAP's matchers first")
    statistics = Statistics(scene, settings.min_inliers) if "report" in drafts else None

    def record(verdicts: list[Verdict]) -> None:
        _geometries.write(connection, [each for v in verdicts for each in v.geometries])
        for verdict in verdicts:
            _summary.count(summary, verdict)
            if "poses" in drafts:
                drafts["poses"].write(_summary.pose_line(scene, verdict))

    graph = ViewGraph(connection, scene, settings)
    with ExitStack() as stack:
        bar = stack.enter_context(tqdm(total=pair_count, unit=" image pairs")) if progress else None
        batches = under_the_lock(_batches.read_batches(connection, scene))
        for verdicts in judge_all(batches, settings, threads, client, stack):
            record(graph.add(verdicts))
            if statistics is not None:
                for verdict in verdicts:
                    statistics.add(verdict)
            if bar is not None:
                bar.update(sum(len(verdict.geometries) for verdict in verdicts))
    held = graph.settle()
    while verdicts := list(islice(held, _SETTLED_IN_A_WRITE)):
        record(verdicts)
    if statistics is not None:
        drafts["report"].write(_report.render(source.name, scene, summary, statistics, settings))
    return summary
