"""Counts the true and the false matches that a verifier kept."""

import csv
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pycolmap

from databases import point_ids

# Given two image ids and their matches, which of those are true.
Oracle: TypeAlias = Callable[[int, int, Any], Any]

THRESHOLD_PX = 4


def synthetic_oracle(truth: Any) -> Oracle:
    points = point_ids(truth)

    def is_true(first: int, second: int, matches: Any) -> Any:
        one, other = points[first][matches[:, 0]], points[second][matches[:, 1]]
        return (one == other) & (one >= 0)

    return is_true


def reference_poses(database: Any, table: Path) -> dict[int, Any]:
    """Each image's cam_from_world. The table has the frames', named by their reference images."""
    with table.open(encoding="utf-8", newline="") as file:
        numbers = {name: np.array(rest[:12], float) for name, *rest in list(csv.reader(file))[1:]}
    poses = {}
    for frame in database.read_all_frames():
        rig = database.read_rig(frame.rig_id)
        images = {data.sensor_id: database.read_image(data.id) for data in frame.data_ids}
        row = numbers[images[rig.ref_sensor_id].name]
        rig_from_world = pycolmap.Rigid3d(np.column_stack([row[:9].reshape(3, 3), row[9:]]))
        for sensor, image in images.items():
            offset = (
                pycolmap.Rigid3d() if rig.is_ref_sensor(sensor) else rig.sensor_from_rig(sensor)
            )
            poses[image.image_id] = offset * rig_from_world
    return poses


def reference_oracle(path: Path, table: Path) -> Oracle:
    """True means a Sampson distance under the threshold, at the reference poses."""
    views = {}
    with pycolmap.Database.open(path) as database:
        poses = reference_poses(database, table)
        for image in database.read_all_images():
            camera = database.read_camera(image.camera_id)
            points = camera.cam_from_img(database.read_keypoints(image.image_id)[:, :2])
            views[image.image_id] = np.c_[points, np.ones(len(points))], camera.mean_focal_length()

    def is_true(first: int, second: int, matches: Any) -> Any:
        (one, focal1), (other, focal2) = views[first], views[second]
        one, other = one[matches[:, 0]], other[matches[:, 1]]
        pose = poses[second] * poses[first].inverse()
        rotation = pose.rotation.matrix()
        if np.linalg.norm(pose.translation) < 1e-9:  # no epipolar line: the points must coincide
            turned = one @ rotation.T
            apart = np.linalg.norm(turned / turned[:, 2:] - other, axis=1)
            return apart * focal2 < THRESHOLD_PX * 2**0.5
        essential = np.cross(pose.translation, rotation, axis=0)
        lines1, lines2 = other @ essential, one @ essential.T
        slope = np.linalg.norm(np.c_[lines1[:, :2] / focal1, lines2[:, :2] / focal2], axis=1)
        return np.abs((other * lines2).sum(axis=1)) < THRESHOLD_PX * slope

    return is_true


def count_kept(path: Path, is_true: Oracle) -> tuple[int, int]:
    true = false = 0
    with pycolmap.Database.open(path) as database:
        for pair_id, geometry in zip(*database.read_two_view_geometries(), strict=True):
            first, second = pycolmap.pair_id_to_image_pair(pair_id)
            verdicts = is_true(first, second, geometry.inlier_matches)
            true, false = true + int(verdicts.sum()), false + int((~verdicts).sum())
    return true, false
