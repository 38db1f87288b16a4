"""Refines the scene's cameras and rigs from the matches, before any pair is judged."""

import sqlite3
from array import array
from collections import Counter, defaultdict

import numpy as np
import pycolmap

from .._arrays import AnyArray, Doubles
from .._calibration import DOUBTFUL_FOCAL_SD, CameraChange, FramePair, refine_rigs
from . import _batches
from ._batches import Batch
from ._database import DatabaseError
from ._pooling import check_indices, is_moving, runs_backwards
from ._scene import Scene, Sensor, camera_blob, rig_of, store_camera, store_extrinsics
from ._summary import RefinedCamera
from ._verdicts import Settings

_PAIRS_FOR_A_FRAME = 32  # the fit chooses among each frame's strongest
_GOOD_FIT = 0.25  # of the threshold: the misses' standard deviation, if it loses no true match


def admit_guesses(scene: Scene) -> None:
    """A camera that several images share needs no prior focal length: the fit may find it."""
    for sensor, count in Counter(image.sensor for image in scene.images.values()).items():
        if count > 1 and not sensor.is_calibrated and sensor.cam_from_rig is not None:
            try:
                rig_of([sensor])
            except DatabaseError:  # COLMAP's verifier does without its parameters
                continue
            sensor.is_calibrated = True


def refine(
    connection: sqlite3.Connection, scene: Scene, settings: Settings, threads: int
) -> tuple[list[RefinedCamera], list[int]]:
    """Needs the plan, and changes the sensors.

    Returns the cameras that are off or in doubt, and the ids of those that could not be checked.
    """
    pairs = _strongest_pairs(connection, len(scene.frames))
    rigs, rig_of_frame = _rigs(scene, set(pairs[:, :2].ravel().tolist()))
    places = {sensor: place for rig in rigs for place, sensor in enumerate(rig)}

    batch = None

    def load(index: int) -> FramePair:
        nonlocal batch
        batch = _batches.read_our_group(connection, scene, tuple(pairs[index, :2].tolist()), batch)
        return _frame_pair(batch, places, settings)

    calibrations = refine_rigs(
        [rig_of(rig) for rig in rigs],
        np.column_stack([rig_of_frame[pairs[:, :2]], pairs[:, 2], pairs[:, 0] == pairs[:, 1]]),
        load,
        unknown_focal=[
            (index, place)
            for index, rig in enumerate(rigs)
            for place, sensor in enumerate(rig)
            if not sensor.has_known_focal
        ],
        threshold_px=settings.threshold_px,
        seed=settings.seed,
        threads=threads,
    )
    first_images = {image.sensor: image.name for image in reversed(scene.images.values())}
    found, unchecked = {}, set()
    for rig, calibration in zip(rigs, calibrations, strict=True):
        for place, (sensor, change) in enumerate(zip(rig, calibration.cameras, strict=True)):
            if change.moved or change.in_doubt or not sensor.has_known_focal:
                fits_well = change.miss_px <= _GOOD_FIT * settings.threshold_px
                sensor.has_free_focal = change.in_doubt and fits_well and len(rig) == 1
                pose = calibration.rig.cams_from_rig[place]
                found[sensor] = _apply(sensor, change, pose, first_images[sensor])
            elif change.focal_sd > DOUBTFUL_FOCAL_SD and not sensor.camera.is_spherical():
                unchecked.add(sensor.camera_id)
    refined = {sensor: each for sensor, each in found.items() if not each.change.in_doubt}
    if settings.write_calibration:
        _store(connection, scene, refined)
    for sensor in first_images:
        if sensor.camera is not scene.cameras[sensor.camera_id] and not sensor.has_free_focal:
            sensor.unstored_camera = camera_blob(sensor.camera)
    return sorted(found.values(), key=lambda each: each.camera_id), sorted(unchecked)


def _frame_pair(batch: Batch, places: dict[Sensor, int], settings: Settings) -> FramePair:
    """Of the batch's one group. Setting up a pool would take longer than testing the pair."""
    (group,) = batch.groups
    pixels: tuple[list[AnyArray], ...] = ([], [])
    cameras = []
    for pair in group.pairs:
        columns = (1, 0) if runs_backwards(batch, pair) else (0, 1)
        image_ids = [pair.image_ids[column] for column in columns]
        for own, image_id, column in zip(pixels, image_ids, columns, strict=True):
            try:
                own.append(batch.keypoints[image_id].take(pair.matches[:, column], axis=0))
            except IndexError:
                check_indices(batch, pair)
                raise
        cameras.append([places[batch.images[image_id].sensor] for image_id in image_ids])
    sizes = [len(pair.matches) for pair in group.pairs]
    parts = [*map(np.concatenate, pixels), *np.array(cameras).T.repeat(sizes, axis=1)]
    if settings.filter_stationary_matches and not group.is_one_frame:
        moves = is_moving(parts[0], parts[1], settings)
        parts = [part[moves] for part in parts]
    return FramePair(parts[0], parts[1], parts[2], parts[3])


def _apply(sensor: Sensor, change: CameraChange, pose: Doubles, image: str) -> RefinedCamera:
    """Changes the sensor. `pose` is its refined cam_from_rig, and `image` names it to the user."""
    stored, stored_pose = sensor.stored_camera, sensor.rigid_pose()
    if change.in_doubt and not sensor.has_free_focal:  # COLMAP's verifier takes over
        sensor.is_calibrated = False
    else:
        model, params = change.applied_to(stored)
        if params != stored.params.tolist() or not sensor.has_known_focal:
            size = {"width": stored.width, "height": stored.height}
            sensor.camera = pycolmap.Camera(model=model, params=params, **size)
            sensor.camera.camera_id, sensor.camera.has_prior_focal_length = sensor.camera_id, True
        if _has_moved_in_rig(change):
            sensor.cam_from_rig = np.vstack([pose, [0, 0, 0, 1]])
    return RefinedCamera(
        sensor.camera_id, image, change, stored, sensor.camera, stored_pose, sensor.rigid_pose()
    )


def _has_moved_in_rig(change: CameraChange) -> bool:
    return any(change.turn_deg) or change.baseline_swing_deg != 0


def _store(
    connection: sqlite3.Connection, scene: Scene, refined: dict[Sensor, RefinedCamera]
) -> None:
    for sensor, each in refined.items():
        if each.refined is not each.stored:
            store_camera(connection, scene, each.refined)
        if _has_moved_in_rig(each.change):
            store_extrinsics(connection, sensor)


def _strongest_pairs(connection: sqlite3.Connection, frame_count: int) -> AnyArray:
    """Rows of two frames and their count of matches."""
    taken, rows = [0] * frame_count, array("q")
    for row in _batches.our_groups_by_strength(connection):
        low, high, _ = row
        if low == high or min(taken[low], taken[high]) < _PAIRS_FOR_A_FRAME:
            rows.extend(row)
            taken[low] += 1
            taken[high] += 1
    return np.array(rows, np.int64).reshape(-1, 3)


def _rigs(scene: Scene, frames: set[int]) -> tuple[list[list[Sensor]], AnyArray]:
    """The sensors of those frames' rigs, each reference first, and the rig of every such frame."""
    rigs: dict[object, dict[Sensor, None]] = defaultdict(dict)
    keys = {}
    for image in scene.images.values():
        if image.frame in frames and (sensor := image.sensor).is_calibrated:
            keys[image.frame] = sensor if sensor.rig_id is None else sensor.rig_id
            rigs[keys[image.frame]][sensor] = None
    numbers = {key: number for number, key in enumerate(rigs)}
    rig_of_frame = np.zeros(len(scene.frames), np.int64)
    rig_of_frame[list(keys)] = [numbers[key] for key in keys.values()]
    ordered = [sorted(rig, key=lambda each: not each.is_reference) for rig in rigs.values()]
    return ordered, rig_of_frame
