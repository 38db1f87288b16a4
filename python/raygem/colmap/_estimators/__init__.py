"""Four of pycolmap's pose estimators, with its arguments and results, on our search."""

from collections.abc import Sequence
from typing import Any, overload

import numpy as np
import pycolmap
from numpy.typing import NDArray

from ..._arrays import ArrayInput, Doubles
from ..._pose import relative_pose
from ..._rig import Rig
from .arguments import as_camera, as_rigid, read_indices, read_pairs, read_sightings
from .matches import Seen, rows_of_directions, rows_of_pixels
from .options import need_pycolmap, read_options, search_options
from .results import Estimate, estimate_of, with_judgement

# The sample sizes of COLMAP's solvers.
_P3P, _FIVE_POINT, _GR6P = 3, 5, 6
# COLMAP calls a rig panoramic if its centres differ by less than this share of their length.
_SAME_CENTRE = 1e-6


def estimate_and_refine_absolute_pose(
    points2D: ArrayInput,
    points3D: ArrayInput,
    camera: Any,
    estimation_options: Any = None,
    refinement_options: Any = None,
    return_covariance: bool = False,
) -> Estimate | None:
    """`cam_from_world`, `num_inliers` and `inlier_mask` as pycolmap gives them, or None.

    These four functions add the keys `status`, `usable`, `ambiguous`, `other_pose` and
    `covariance`. A call with an option that only pycolmap can honour goes to pycolmap.
    """
    estimation = read_options(
        pycolmap.AbsolutePoseEstimationOptions, estimation_options, "estimation_options"
    )
    refinement = _read_refinement(refinement_options)
    ransac, camera = estimation.ransac, as_camera(camera)
    keypoints, points = read_sightings(points2D, points3D)
    if need_pycolmap(estimation, ransac, refinement):
        theirs = pycolmap.estimate_and_refine_absolute_pose(
            keypoints, points, camera, estimation, refinement, return_covariance
        )
        if theirs is None:
            return None
        seen = Seen(Rig([camera]), keypoints)  # only now, as pycolmap may have changed the camera
        return with_judgement(
            theirs, "cam_from_world", rows_of_pixels(points, seen, ransac.max_error)
        )
    return _locate("cam_from_world", points, Seen(Rig([camera]), keypoints), ransac)


def estimate_and_refine_generalized_absolute_pose(
    points2D: ArrayInput,
    points3D: ArrayInput,
    camera_idxs: ArrayInput,
    cams_from_rig: Sequence[Any],
    cameras: Sequence[Any],
    estimation_options: Any = None,
    refinement_options: Any = None,
    return_covariance: bool = False,
) -> Estimate | None:
    """The same for a rig, with `rig_from_world`. `num_inliers` counts each 3D point once."""
    ransac = read_options(pycolmap.RANSACOptions, estimation_options, "estimation_options")
    refinement = _read_refinement(refinement_options)
    poses, cameras = list(map(as_rigid, cams_from_rig)), list(map(as_camera, cameras))
    rig = Rig(cameras, poses)
    keypoints, points = read_sightings(points2D, points3D)
    indices = read_indices(camera_idxs, rig, len(keypoints), "camera_idxs")
    if not len(points):  # pycolmap crashes on none
        return None
    seen = Seen(rig, keypoints, indices)
    if need_pycolmap(ransac, refinement):
        theirs = pycolmap.estimate_and_refine_generalized_absolute_pose(
            keypoints, points, indices, poses, cameras, ransac, refinement, return_covariance
        )
        return with_judgement(
            theirs, "rig_from_world", rows_of_pixels(points, seen, ransac.max_error)
        )
    estimate = _locate("rig_from_world", points, seen, ransac)
    if estimate is not None:
        estimate["num_inliers"] = _count_distinct(points[estimate["inlier_mask"]])
    return estimate


@overload
def estimate_relative_pose(
    camera1: Any, points2D1: ArrayInput, camera2: Any, points2D2: ArrayInput, options: Any = None
) -> Estimate | None: ...
@overload
def estimate_relative_pose(
    cam_rays1: ArrayInput, cam_rays2: ArrayInput, options: Any = None
) -> Estimate | None: ...
def estimate_relative_pose(*arguments: Any, **keywords: Any) -> Estimate | None:
    """`cam2_from_cam1`, whose translation has the length 1, or 0 if the camera only turned.

    It takes `camera1, points2D1, camera2, points2D2, options`, or `cam_rays1, cam_rays2, options`
    with `max_error` in radians.
    """
    from_pixels = len(arguments) > 3 or "points2D2" in keywords
    return (_relate_pixels if from_pixels else _relate_rays)(*arguments, **keywords)


def estimate_generalized_relative_pose(
    points2D1: ArrayInput,
    points2D2: ArrayInput,
    camera_idxs1: ArrayInput,
    camera_idxs2: ArrayInput,
    cams_from_rig: Sequence[Any],
    cameras: Sequence[Any],
    estimation_options: Any = None,
) -> Estimate | None:
    """`rig2_from_rig1`, or `pano2_from_pano1` if the cameras in use share a centre in each frame.

    The second is the motion from one centre to the other, and has the length 1 or 0.
    """
    ransac = read_options(pycolmap.RANSACOptions, estimation_options, "estimation_options")
    poses, cameras = list(map(as_rigid, cams_from_rig)), list(map(as_camera, cameras))
    rig = Rig(cameras, poses)
    keypoints1, keypoints2 = read_pairs(points2D1, points2D2, 2, "points2D")
    indices1 = read_indices(camera_idxs1, rig, len(keypoints1), "camera_idxs1")
    indices2 = read_indices(camera_idxs2, rig, len(keypoints1), "camera_idxs2")
    if not len(keypoints1):
        return None
    key, sample_size = "rig2_from_rig1", _GR6P
    if _share_a_centre(rig, indices1) and _share_a_centre(rig, indices2):
        key, sample_size = "pano2_from_pano1", _FIVE_POINT
        rig = Rig(cameras, rig.cams_from_rig * [1, 1, 1, 0])
    first, second = Seen(rig, keypoints1, indices1), Seen(rig, keypoints2, indices2)
    if need_pycolmap(ransac):
        theirs = pycolmap.estimate_generalized_relative_pose(
            keypoints1, keypoints2, indices1, indices2, poses, cameras, ransac
        )
        return with_judgement(theirs, key, rows_of_pixels(first, second, ransac.max_error))
    return _relate(key, first, second, ransac, sample_size)


def _relate_pixels(
    camera1: Any, points2D1: ArrayInput, camera2: Any, points2D2: ArrayInput, options: Any = None
) -> Estimate | None:
    ransac = read_options(pycolmap.RANSACOptions, options, "options")
    camera1, camera2 = as_camera(camera1), as_camera(camera2)
    keypoints1, keypoints2 = read_pairs(points2D1, points2D2, 2, "points2D")
    first, second = Seen(Rig([camera1]), keypoints1), Seen(Rig([camera2]), keypoints2)
    if need_pycolmap(ransac):
        theirs = pycolmap.estimate_relative_pose(camera1, keypoints1, camera2, keypoints2, ransac)
        return with_judgement(
            theirs, "cam2_from_cam1", rows_of_pixels(first, second, ransac.max_error)
        )
    return _relate("cam2_from_cam1", first, second, ransac, _FIVE_POINT)


def _relate_rays(
    cam_rays1: ArrayInput, cam_rays2: ArrayInput, options: Any = None
) -> Estimate | None:
    ransac = read_options(pycolmap.RANSACOptions, options, "options")
    first, second = read_pairs(cam_rays1, cam_rays2, 3, "cam_rays")
    rows = rows_of_directions(first, second, ransac.max_error)
    if need_pycolmap(ransac):
        theirs = pycolmap.estimate_relative_pose(first, second, ransac)
        return with_judgement(theirs, "cam2_from_cam1", rows)
    search = search_options(ransac, _FIVE_POINT)
    result = relative_pose(rows.table, threshold_rad=rows.thresholds_rad, **search)
    return estimate_of(rows.by_match(result), "cam2_from_cam1")


def _relate(key: str, first: Seen, second: Seen, ransac: Any, sample_size: int) -> Estimate | None:
    search = search_options(ransac, sample_size)
    result = first.rig.relative_pose(
        first.keypoints,
        second.keypoints,
        first.indices,
        second.indices,
        threshold_px=ransac.max_error,
        rig2=second.rig,
        **search,
    )
    return estimate_of(result, key)


def _locate(key: str, points: Doubles, seen: Seen, ransac: Any) -> Estimate | None:
    search = search_options(ransac, _P3P)
    rig, keypoints, indices = seen.of_finite(points)
    result = rig.absolute_pose(keypoints, points, indices, threshold_px=ransac.max_error, **search)
    return estimate_of(result, key)


def _read_refinement(given: object) -> Any:
    return read_options(pycolmap.AbsolutePoseRefinementOptions, given, "refinement_options")


def _share_a_centre(rig: Rig, indices: NDArray[np.intp]) -> bool:
    poses = rig.cams_from_rig[np.flatnonzero(np.bincount(indices))]
    centres = -np.einsum("nij,ni->nj", poses[:, :, :3], poses[:, :, 3])
    lengths, apart = np.linalg.norm([centres, centres - centres[0]], axis=2)
    return bool((apart <= _SAME_CENTRE * np.minimum(lengths, lengths[0])).all())


def _count_distinct(points: Doubles) -> int:
    ordered = points[np.lexsort(points.T)]
    return len(points) - int((ordered[1:] == ordered[:-1]).all(axis=1).sum())
