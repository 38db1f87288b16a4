"""Gives COLMAP's own verifier the image pairs whose rays we do not know."""

import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pycolmap

from ._batches import Batch, ImagePair
from ._geometries import columns_of, rejected
from ._pooling import check_indices
from ._verdicts import Geometry, Settings, Verdict


def delegate(batch: Batch, settings: Settings) -> list[Verdict]:
    groups = [group for group in batch.groups if not group.is_ours]
    if not groups:
        return []
    found = _verify(batch, [pair for group in groups for pair in group.pairs], settings)
    return [
        Verdict(
            group.frames,
            "delegated",
            sum(len(pair.matches) for pair in group.pairs),
            geometries=[found.get(pair.pair_id) or rejected(pair) for pair in group.pairs],
        )
        for group in groups
    ]


def _options(settings: Settings) -> Any:
    options = pycolmap.TwoViewGeometryOptions(min_num_inliers=settings.min_inliers)
    ransac = options.ransac
    ransac.max_error, ransac.confidence = settings.threshold_px, settings.confidence
    ransac.max_num_trials = min(settings.max_iterations, 2**31 - 1)
    ransac.min_num_trials = min(ransac.min_num_trials, ransac.max_num_trials)
    ransac.random_seed = settings.seed % 2**31
    return options


def _verify(batch: Batch, pairs: list[ImagePair], settings: Settings) -> dict[int, Geometry]:
    options, accepted = _options(settings), []
    for pair in pairs:
        check_indices(batch, pair)
        views = [
            part
            for image_id in (pair.first, pair.second)
            for part in (batch.images[image_id].sensor.camera, batch.keypoints[image_id])
        ]
        geometry = pycolmap.estimate_two_view_geometry(*views, pair.matches, options)
        if len(geometry.inlier_matches) >= settings.min_inliers:
            accepted.append((pair, geometry))
    return _as_rows(accepted) if accepted else {}


def _as_rows(accepted: list[tuple[ImagePair, Any]]) -> dict[int, Geometry]:
    """Through a scratch database, as only pycolmap knows how all that it found is stored."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "geometries.db")
        try:
            with pycolmap.Database.open(path) as database:
                for pair, geometry in accepted:
                    database.write_two_view_geometry(pair.first, pair.second, geometry)
        except RuntimeError as error:
            raise OSError(f"cannot write {path}: {error}") from error
        with closing(sqlite3.connect(path)) as connection:
            columns = columns_of(connection)
            rows = connection.execute("SELECT * FROM two_view_geometries")
            return {row[0]: dict(zip(columns, row, strict=True)) for row in rows}
