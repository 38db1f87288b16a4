"""Gives COLMAP's own verifier the image pairs whose rays we do not know."""

from typing import Any

import pycolmap

from ._batches import Batch, Group, ImagePair
from ._geometries import from_colmap, rejected
from ._pooling import check_indices
from ._verdicts import Geometry, Settings, Verdict


def delegate(batch: Batch, group: Group, settings: Settings) -> Verdict:
    match_count = sum(len(pair.matches) for pair in group.pairs)
    geometries = [_verify(batch, group, pair, settings) for pair in group.pairs]
    return Verdict(group.frames, "delegated", match_count, geometries=geometries)


def _options(group: Group, settings: Settings) -> Any:
    options = pycolmap.TwoViewGeometryOptions()
    options.min_num_inliers = settings.min_inliers
    if settings.filter_stationary_matches and not group.is_one_frame:
        options.filter_stationary_matches = True
        options.stationary_matches_max_error = settings.threshold_px
    ransac = options.ransac
    ransac.max_error, ransac.confidence = settings.threshold_px, settings.confidence
    ransac.max_num_trials = min(settings.max_iterations, 2**31 - 1)
    ransac.min_num_trials = min(ransac.min_num_trials, ransac.max_num_trials)
    ransac.random_seed = settings.seed % 2**31
    return options


def _verify(batch: Batch, group: Group, pair: ImagePair, settings: Settings) -> Geometry:
    check_indices(batch, pair)
    first, second = (batch.images[image_id].sensor for image_id in pair.image_ids)
    one, other = (s.stored_camera if s.has_free_focal else s.camera for s in (first, second))
    views = one, batch.keypoints[pair.first], other, batch.keypoints[pair.second]
    found = pycolmap.estimate_two_view_geometry(*views, pair.matches, _options(group, settings))
    if len(found.inlier_matches) < settings.min_inliers:
        return rejected(pair)
    geometry = from_colmap(pair, found, (first, second))
    if settings.stores_cameras or not geometry.keys() & {"camera1", "camera2"}:
        return geometry
    # The mappers would need those cameras to find the pose, and this database drops them.
    if not pycolmap.estimate_two_view_geometry_pose(*views, found) and found.F is None:
        return rejected(pair)
    return from_colmap(pair, found, (first, second))
