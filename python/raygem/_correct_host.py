"""The correction of arrays in host memory."""

from typing import Any

import numpy as np

from . import _native
from ._arrays import (
    AnyArray,
    as_reals,
    check_shape,
    is_foreign,
    leading_shape,
    like,
    to_numpy,
    working_type,
)
from ._outputs import Options, Outputs


def correct_on_host(a: Any, starts: Any, out: Any, details: Outputs, options: Options) -> list[Any]:
    given = to_numpy(a, "a")
    batch = leading_shape(given.shape, (6, 6), "a")
    dtype = working_type(given.dtype)
    matrices = as_reals(given, dtype, "a")
    if starts is not None:
        starts = as_reals(to_numpy(starts, "start_rotations"), dtype, "start_rotations")
        check_shape(starts.shape, (*batch, 3, 3), "start_rotations")

    target = None if out is None else _view_of_out(out, matrices)
    if target is not None and _can_write_directly(target, matrices, starts):
        results = [target]
    else:  # a copy that had to be made anyway is corrected in place
        results = [np.empty(given.shape, dtype) if matrices is given else matrices]
    for item, type_name in details:
        results.append(np.empty(batch + item, type_name or dtype))

    _native.correct(dtype.itemsize, given.size // 36, (matrices, starts, *results), options)

    if target is not None and target is not results[0]:
        target[...] = results[0]
    if a is not given:
        results = [like(a, result) for result in results]
    if out is not None:
        results[0] = out
    return results


def _view_of_out(out: object, matrices: AnyArray) -> AnyArray:
    if not isinstance(out, np.ndarray) and not is_foreign(out):
        raise TypeError(f"out must be an array, not {type(out).__name__}")
    target = to_numpy(out, "out")
    check_shape(target.shape, matrices.shape, "out")
    if target.dtype.type is not matrices.dtype.type:
        raise TypeError(f"out must hold {matrices.dtype}, as the result does, not {target.dtype}")
    if not target.flags.writeable:
        raise ValueError("out is read-only")
    return target


def _can_write_directly(target: AnyArray, matrices: AnyArray, starts: AnyArray | None) -> bool:
    if not target.flags.c_contiguous or not target.dtype.isnative:
        return False
    if starts is not None and np.may_share_memory(target, starts):
        return False
    if target is matrices or not np.may_share_memory(target, matrices):
        return True
    return target.ctypes.data == matrices.ctypes.data
