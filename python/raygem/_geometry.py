"""Small batched helpers, on host arrays of any leading shape."""

import math
from collections.abc import Callable
from typing import Any, overload

import numpy as np

from . import _native
from ._arrays import (
    AnyArray,
    ArrayInput,
    ArrayT,
    NumpyInput,
    Shape,
    as_reals,
    check_shape,
    leading_shape,
    like,
    to_numpy,
    working_type,
)


def _apply(
    function: Callable[..., None], outputs: list[Shape], **inputs: tuple[ArrayInput, Shape]
) -> list[Any]:
    """Calls a helper on named inputs, each given with the shape of one item."""
    given = {name: to_numpy(array, name) for name, (array, _) in inputs.items()}
    first_name, (first, first_item) = next(iter(inputs.items()))
    batch = leading_shape(given[first_name].shape, first_item, first_name)
    for name, (_, item) in inputs.items():
        check_shape(given[name].shape, batch + item, name)
    dtype = np.result_type(*(working_type(array.dtype) for array in given.values()))
    arrays = [as_reals(array, dtype, name) for name, array in given.items()]
    results = [np.empty(batch + item, dtype) for item in outputs]
    function(dtype.itemsize, math.prod(batch), *arrays, *results)
    return [like(first, result) for result in results]


@overload
def matrix_from_pose(rotation: NumpyInput, translation: ArrayInput) -> AnyArray: ...
@overload
def matrix_from_pose(rotation: ArrayT, translation: ArrayInput) -> ArrayT: ...
def matrix_from_pose(rotation: ArrayInput, translation: ArrayInput) -> Any:
    """E = [[t^R, R], [R, 0]] from shapes (..., 3, 3) and (..., 3)."""
    pose = {"rotation": (rotation, (3, 3)), "translation": (translation, (3,))}
    return _apply(_native.matrix_from_pose, [(6, 6)], **pose)[0]


@overload
def pose_from_matrix(matrix: NumpyInput) -> tuple[AnyArray, AnyArray]: ...
@overload
def pose_from_matrix(matrix: ArrayT) -> tuple[ArrayT, ArrayT]: ...
def pose_from_matrix(matrix: ArrayInput) -> Any:
    """The rotation and translation of matrices that are generalized essential already."""
    return tuple(_apply(_native.pose_from_matrix, [(3, 3), (3,)], matrix=(matrix, (6, 6))))


@overload
def line_from_ray(ray: NumpyInput) -> AnyArray: ...
@overload
def line_from_ray(ray: ArrayT) -> ArrayT: ...
def line_from_ray(ray: ArrayInput) -> Any:
    """The Plücker line (d, o × d) of each ray (o, d), of shape (..., 6). d keeps its length."""
    return _apply(_native.line_from_ray, [(6,)], ray=(ray, (6,)))[0]


@overload
def nearest_central(a: NumpyInput) -> AnyArray: ...
@overload
def nearest_central(a: ArrayT) -> ArrayT: ...
def nearest_central(a: ArrayInput) -> Any:
    """The nearest central essential matrix to each matrix of `a`, of shape (..., 3, 3)."""
    return _apply(_native.nearest_central, [(3, 3)], a=(a, (3, 3)))[0]
