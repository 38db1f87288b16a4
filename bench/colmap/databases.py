"""Synthetic rig databases whose true matches are known."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pycolmap

WRONG_SHARE = 0.3
NOISE_PX = 0.5
POINTS = 200
STRAY_MATCHES = (15, 40)  # between two images that share nothing: the fewest and the most


def synthesize(path: Path, cameras: int, frames: int, seed: int = 0, **changes: object) -> Any:
    """Writes keypoints and raw matches, and returns the true reconstruction."""
    pycolmap.set_random_seed(seed)
    settings = {
        "num_rigs": 1,
        "num_cameras_per_rig": cameras,
        "num_frames_per_rig": frames,
        "num_points3D": POINTS,
        "inlier_match_ratio": 1 - WRONG_SHARE,
        "sensor_from_rig_translation_stddev": 0.3,
        "camera_has_prior_focal_length": True,
    }
    with pycolmap.Database.open(path) as database:
        options = pycolmap.SyntheticDatasetOptions(settings | changes)
        truth = pycolmap.synthesize_dataset(options, database)
        noise = pycolmap.SyntheticNoiseOptions(point2D_stddev=NOISE_PX)
        pycolmap.synthesize_noise(noise, truth, database)
        database.clear_two_view_geometries()
    return truth


def point_ids(truth: Any) -> dict[int, Any]:
    """For each image, the 3D point of each keypoint, or -1."""
    return {
        image_id: np.array([p.point3D_id if p.has_point3D() else -1 for p in image.points2D])
        for image_id, image in truth.images.items()
    }


def make_unrelated(path: Path, truth: Any, share: float) -> None:
    """Gives a share of the frame pairs a few wrong matches in place of their own."""
    rng = np.random.default_rng(0)
    frames = sorted(truth.frames)
    pairs = [(first, second) for first in frames for second in frames if first < second]
    pairs.sort(key=lambda pair: pair[0] - pair[1])
    unrelated = set(pairs[: round(share * len(pairs))])
    points = point_ids(truth)
    with closing(sqlite3.connect(path)) as database, database:
        for (pair_id,) in database.execute("SELECT pair_id FROM matches").fetchall():
            images = pycolmap.pair_id_to_image_pair(pair_id)
            if tuple(sorted(truth.images[image].frame_id for image in images)) in unrelated:
                first, second = (points[image] for image in images)
                count = rng.integers(*STRAY_MATCHES, endpoint=True)
                matches = np.column_stack(
                    [rng.choice(len(ids), count, replace=False) for ids in (first, second)]
                ).astype(np.uint32)
                matches = matches[first[matches[:, 0]] != second[matches[:, 1]]]
                database.execute(
                    "UPDATE matches SET rows = ?, data = ? WHERE pair_id = ?",
                    (len(matches), matches.tobytes(), pair_id),
                )
