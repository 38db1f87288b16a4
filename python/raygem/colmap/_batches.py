"""Reads the raw matches a few frame pairs at a time, with all that a worker needs to judge them."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np

from .._arrays import AnyArray
from ._cells import as_integer
from ._database import DatabaseError
from ._scene import Image, Scene

_ID_LIMIT = 2147483647  # pair_id is the lower image id times this, plus the higher
_TILE = 16  # frames that are read together, so that a batch has few images for its pairs

# A batch ends at the first of these. COLMAP's verifier is slow, so its batches are short.
_MOST_MATCHES, _MOST_KEYPOINTS, _MOST_GROUPS, _MOST_DELEGATED = 1 << 16, 1 << 20, 96, 32

# The image pairs in the order of reading, and the stretch of them that each group takes.
_PLAN = f"""
CREATE TEMP TABLE IF NOT EXISTS matched AS SELECT pair_id, rows FROM matches WHERE rows > 0;

CREATE TEMP TABLE plan AS
SELECT pair_id, min(a.frame, b.frame) AS low, max(a.frame, b.frame) AS high,
       a.calibrated AND b.calibrated AS ours, rows AS match_count
FROM matched JOIN members a ON a.image_id = pair_id / {_ID_LIMIT}
             JOIN members b ON b.image_id = pair_id % {_ID_LIMIT}
WHERE a.image_id < b.image_id
ORDER BY low / {_TILE}, high / {_TILE}, low, high, ours, pair_id;

CREATE TEMP TABLE planned_groups AS
SELECT low, high, ours, total(match_count) AS match_count, min(rowid) AS start, count(*) AS size
FROM plan GROUP BY low, high, ours ORDER BY start;
CREATE INDEX temp.planned_frames ON planned_groups (low, high);
"""


class PairCounts(NamedTuple):
    planned: int
    self_matched: int
    orphaned: int


class ImagePair(NamedTuple):
    pair_id: int
    first: int
    """The lower image id, whose keypoints are in the first column of `matches`."""
    second: int
    matches: AnyArray

    @property
    def image_ids(self) -> tuple[int, int]:
        return self.first, self.second


class Group(NamedTuple):
    """The image pairs of two frames, or of one."""

    frames: tuple[int, int]
    is_ours: bool
    """Otherwise COLMAP's verifier gets them."""
    pairs: list[ImagePair]

    @property
    def is_one_frame(self) -> bool:
        return self.frames[0] == self.frames[1]


@dataclass
class Batch:
    groups: list[Group] = field(default_factory=list)
    images: dict[int, Image] = field(default_factory=dict)
    keypoints: dict[int, AnyArray] = field(default_factory=dict)


def plan(connection: sqlite3.Connection, scene: Scene) -> PairCounts:
    """Sorts the image pairs by frames. It replaces an earlier plan."""
    for table in ("members", "plan", "planned_groups"):
        connection.execute(f"DROP TABLE IF EXISTS temp.{table}")
    connection.execute(
        "CREATE TEMP TABLE members (image_id INTEGER PRIMARY KEY, frame, calibrated)"
    )
    members = (
        (key, image.frame, image.sensor.is_calibrated) for key, image in scene.images.items()
    )
    connection.executemany("INSERT INTO members VALUES (?, ?, ?)", members)
    connection.executescript(_PLAN)
    (planned,) = connection.execute("SELECT count(*) FROM plan").fetchone()
    matched, self_matched = connection.execute(
        f"SELECT count(*), count(CASE pair_id / {_ID_LIMIT} WHEN pair_id % {_ID_LIMIT} THEN 1 END) "
        "FROM matched"
    ).fetchone()
    return PairCounts(planned, self_matched, matched - planned - self_matched)


def _read_keypoints(connection: sqlite3.Connection, image_id: int, image: Image) -> AnyArray:
    query = "SELECT rows, cols, data FROM keypoints WHERE image_id = ?"
    rows, columns, blob = connection.execute(query, (image_id,)).fetchone() or (0, 0, None)
    rows, columns = as_integer(rows, "keypoints.rows"), as_integer(columns, "keypoints.cols")
    if not (isinstance(blob, bytes) and columns >= 2 and len(blob) == 4 * rows * columns):
        raise DatabaseError(f"{image.name!r} has matches, but its keypoints are missing or damaged")
    pixels = np.frombuffer(blob, "<f4").reshape(rows, columns)[:, :2].copy()
    pixels[np.isinf(pixels)] = np.nan  # which arithmetic passes on without a warning
    return pixels


def _image_pairs(connection: sqlite3.Connection, scene: Scene, start: int) -> Iterator[ImagePair]:
    """From that row of the plan on. Reading a column hands over the GIL, so the query has few."""
    cursor = connection.execute(
        "SELECT pair_id, CASE WHEN cols = 2 AND length(data) = 8 * rows THEN data END "
        "FROM plan CROSS JOIN matches USING (pair_id) WHERE plan.rowid >= ? ORDER BY plan.rowid",
        (start,),
    )
    for pair_id, blob in cursor:
        first, second = divmod(pair_id, _ID_LIMIT)
        if not isinstance(blob, bytes) or len(blob) % 8:
            names = (scene.images[first].name, scene.images[second].name)
            raise DatabaseError("the matches of {!r} and {!r} are damaged".format(*names))
        yield ImagePair(pair_id, first, second, np.frombuffer(blob, "<u4").reshape(-1, 2))


def _groups(connection: sqlite3.Connection, scene: Scene) -> Iterator[Group]:
    pairs = _image_pairs(connection, scene, 1)
    query = "SELECT low, high, ours, size FROM planned_groups ORDER BY rowid"
    for low, high, is_ours, size in connection.execute(query):
        yield Group((low, high), bool(is_ours), list(islice(pairs, size)))


def our_groups_by_strength(connection: sqlite3.Connection) -> Iterator[tuple[int, int, int]]:
    """The two frames of each, and its count of matches."""
    return connection.execute(
        "SELECT low, high, CAST(match_count AS INTEGER) FROM planned_groups "
        "WHERE ours ORDER BY match_count DESC, rowid"
    )


def read_our_group(
    connection: sqlite3.Connection,
    scene: Scene,
    frames: tuple[int, int],
    previous: Batch | None = None,
) -> Batch:
    query = "SELECT start, size FROM planned_groups WHERE low = ? AND high = ? AND ours"
    start, size = connection.execute(query, frames).fetchone()
    pairs, batch = list(islice(_image_pairs(connection, scene, start), size)), Batch()
    _add(batch, Group(frames, True, pairs), connection, scene, previous or Batch())
    return batch


def _add(
    batch: Batch,
    group: Group,
    connection: sqlite3.Connection,
    scene: Scene,
    previous: Batch,
) -> int:
    """Returns how many keypoints came with the group. Those of `previous` are not read again."""
    batch.groups.append(group)
    added = 0
    for pair in group.pairs:
        for image_id in (pair.first, pair.second):
            if image_id not in batch.images:
                image = batch.images[image_id] = scene.images[image_id]
                points = previous.keypoints.get(image_id)
                if points is None:
                    points = _read_keypoints(connection, image_id, image)
                batch.keypoints[image_id] = points
                added += len(points)
    return added


def read_batches(connection: sqlite3.Connection, scene: Scene) -> Iterator[Batch]:
    batch, previous = Batch(), Batch()
    matches = keypoints = delegated = 0
    for group in _groups(connection, scene):
        keypoints += _add(batch, group, connection, scene, previous)
        matches += sum(len(pair.matches) for pair in group.pairs)
        delegated += 0 if group.is_ours else len(group.pairs)
        if (
            matches >= _MOST_MATCHES
            or keypoints >= _MOST_KEYPOINTS
            or len(batch.groups) >= _MOST_GROUPS
            or delegated >= _MOST_DELEGATED
        ):
            yield batch
            batch, previous = Batch(), batch
            matches = keypoints = delegated = 0
    if batch.groups:
        yield batch
