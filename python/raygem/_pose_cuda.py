"""The stages of a prepared problem on CUDA arrays. Their own library allocates the results."""

import math
from typing import Any

from . import _native
from ._arrays import check_shape, leading_shape
from ._cuda_arrays import Owner, Queue
from ._dlpack import is_on_cuda


def linear_poses_on_cuda(handle: object, samples: Any, stream: int | None) -> tuple[Any, Any]:
    owner = Owner(samples)
    with owner.on_device():
        queue = Queue(owner, stream)
        given = queue.take(samples, "samples")
        if "int" not in given.type_name:
            raise TypeError(f"samples must hold integers, not {given.type_name}")
        if not given.shape:
            raise ValueError("samples must have shape (..., k), not ()")
        indices = queue.take_input(samples, "samples", "int64")
        *batch, size = indices.shape
        rotations, rotation_memory = queue.take_output(None, (*batch, 3, 3), "float64")
        translations, translation_memory = queue.take_output(None, (*batch, 3), "float64")
        addresses = (indices.address, rotation_memory.address, translation_memory.address)
        place = (owner.device, queue.stream, queue.must_wait)
        _native.linear_poses_on_device(handle, math.prod(batch), size, addresses, place)
    return rotations, translations


def score_poses_on_cuda(
    handle: object, rotations: Any, translations: Any, stream: int | None
) -> tuple[Any, Any]:
    owner = Owner(rotations if is_on_cuda(rotations) else translations)
    with owner.on_device():
        queue = Queue(owner, stream)
        turns = queue.take_input(rotations, "rotations", "float64")
        shifts = queue.take_input(translations, "translations", "float64")
        batch = leading_shape(turns.shape, (3, 3), "rotations")
        check_shape(shifts.shape, (*batch, 3), "translations")
        inlier_counts, count_memory = queue.take_output(None, batch, "int64")
        costs, cost_memory = queue.take_output(None, batch, "float64")
        addresses = (turns.address, shifts.address, count_memory.address, cost_memory.address)
        place = (owner.device, queue.stream, queue.must_wait)
        _native.score_poses_on_device(handle, math.prod(batch), addresses, place)
    return inlier_counts, costs
