"""Essential and fundamental matrices over the directions of rays, in the frames of their rigs."""

import numpy as np

from .._arrays import Doubles
from ._pooling import Pool


def essentials(pool: Pool, motions: Doubles) -> Doubles:
    """Of each image pair, from its frames' 4×4 motion. Zero for a motion of NaN."""
    poses, firsts = pool.rig.cams_from_rig, pool.bounds[:-1].clip(max=len(pool) - 1)
    centres = -np.einsum("nji,nj->ni", poses[:, :, :3], poses[:, :, 3])
    first, second = (centres[cameras[firsts]] for cameras in pool.cameras)
    rotations = motions[:, :3, :3]
    baselines = np.einsum("nij,nj->ni", rotations, first) + motions[:, :3, 3] - second
    return np.asarray(np.nan_to_num(np.cross(baselines[:, :, None], rotations, axis=1)))


def sampson_rad(matrix: Doubles, first: Doubles, second: Doubles) -> Doubles:
    """Whether the rays meet in front or behind. NaN for a matrix of zero."""
    in_first, in_second = second @ matrix, first @ matrix.swapaxes(-1, -2)
    residuals = (second * in_second) @ np.ones(3)
    slopes = (in_first * in_first + in_second * in_second) @ np.ones(3)
    with np.errstate(all="ignore"):
        return np.asarray(np.abs(residuals) / np.sqrt(slopes - 2 * residuals**2))


def fundamental(first: Doubles, second: Doubles) -> Doubles:
    """Hartley's eight-point algorithm, with the rays whitened in place of scaled pixels.

    The directions have shape (..., n, 3), for a matrix or many.
    """
    both = np.array([first, second])
    scatters = both.swapaxes(-1, -2) @ both + 1e-9 * np.eye(3)
    whitening = np.linalg.inv(np.linalg.cholesky(scatters))
    one, other = both @ whitening.swapaxes(-1, -2)
    terms = (other[..., :, None] * one[..., None, :]).reshape(*first.shape[:-1], 9)
    least = np.linalg.eigh(terms.swapaxes(-1, -2) @ terms)[1][..., 0]
    left, values, right = np.linalg.svd(least.reshape(*first.shape[:-2], 3, 3))
    of_rank_two = (left[..., :2] * values[..., None, :2]) @ right[..., :2, :]
    return np.asarray(whitening[1].swapaxes(-1, -2) @ of_rank_two @ whitening[0])
