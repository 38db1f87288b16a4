"""Small COLMAP databases of chosen motions, written and read back by the real pycolmap."""

import sqlite3
from contextlib import closing
from itertools import combinations

import numpy as np
import pycolmap

POINT_COUNT, WRONG_COUNT = 120, 20
POINTS = np.random.default_rng(0).uniform([-3, -2, 5], [3, 2, 12], (POINT_COUNT, 3))


def pose(turn=(0, 0, 0), shift=(0, 0, 0)):
    return pycolmap.Rigid3d(pycolmap.Rotation3d(np.array(turn, float)), np.array(shift, float))


STILL = pose()
STEREO = [STILL, pose((0, 0.1, 0.02), (-0.6, 0.1, 0))]
MOVING = [STILL, pose((0.05, -0.1, 0.1), (0.7, 0.2, -0.5)), pose((0, 0.1, -0.2), (-0.5, 0.6, 0.3))]


def camera(focal=700.0, model="SIMPLE_RADIAL", trusted=True):
    made = pycolmap.Camera.create_from_model_name(1, model, focal, 1600, 1200)
    made.has_prior_focal_length = trusted
    return made


def sensor(index):
    return pycolmap.sensor_t(pycolmap.SensorType.CAMERA, index + 1)


class Scene:
    """Keypoint i sees point i. Image ids go by camera, so some pairs run against their frames."""

    def __init__(self, path, rig=STEREO, motions=MOVING, points=POINTS, cameras=None, linked=None):
        self.path, self.poses, self.places = path, {}, {}
        rng = np.random.default_rng(1)
        cameras = cameras or [camera() for _ in rig]
        with pycolmap.Database.open(path) as database:
            stored = pycolmap.Rig()
            stored.add_ref_sensor(sensor(0))
            for index, offset in enumerate(rig):
                database.write_camera(cameras[index])
                if index:
                    stored.add_sensor(sensor(index), offset)
                for frame, motion in enumerate(motions):
                    image = pycolmap.Image(name=f"cam{index}/{frame}.png", camera_id=index + 1)
                    image_id = database.write_image(image)
                    self.poses[image_id], self.places[image_id] = offset * motion, (index, frame)
                    pixels = cameras[index].img_from_cam(self.poses[image_id] * points)
                    database.write_keypoints(image_id, rng.normal(pixels, 0.3).astype("f4"))
            self._write_frames(database, database.write_rig(stored), len(motions))
            for first, second in combinations(self.poses, 2):
                if linked is None or linked(self.places[first], self.places[second]):
                    matches = np.column_stack([np.arange(len(points), dtype="u4")] * 2)
                    matches[:WRONG_COUNT, 1] = np.roll(matches[:WRONG_COUNT, 1], rng.integers(1, 9))
                    database.write_matches(first, second, matches)

    def _write_frames(self, database, rig_id, count):
        for number in range(count):
            frame = pycolmap.Frame(rig_id=rig_id)
            for image_id, (index, own) in self.places.items():
                if own == number:
                    frame.add_data_id(pycolmap.data_t(sensor(index), image_id))
            database.write_frame(frame)

    def true_pose(self, first, second):
        return self.poses[second] * self.poses[first].inverse()


def execute(path, statement, *values):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement, values).fetchall()


def geometries(path):
    """By the two image ids."""
    pairs = [
        pycolmap.pair_id_to_image_pair(key)
        for (key,) in execute(path, "SELECT pair_id FROM two_view_geometries")
    ]
    with pycolmap.Database.open(path) as database:
        return {pair: database.read_two_view_geometry(*pair) for pair in pairs}


def dump(path, geometries_too=True):
    with closing(sqlite3.connect(path)) as connection:
        lines = [*connection.iterdump(), *connection.execute("PRAGMA user_version")]
    return [line for line in lines if geometries_too or 'INTO "two_view_geometries"' not in line]
