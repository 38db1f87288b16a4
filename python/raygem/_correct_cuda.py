"""The correction of arrays on a CUDA device. Their own library allocates the results."""

import math
from typing import Any

from . import _native
from ._arrays import check_shape, leading_shape
from ._cuda_arrays import Owner, Queue
from ._outputs import Options, Outputs


def correct_on_cuda(
    a: Any, starts: Any, out: Any, details: Outputs, options: Options, stream: int | None
) -> list[Any]:
    *_, backend, _ = options
    if backend == "cpu":
        raise ValueError("backend is 'cpu', but a is on a CUDA device: copy it to the host first")
    owner = Owner(a)
    with owner.on_device():
        queue = Queue(owner, stream)
        matrices = queue.take_input(a, "a")
        batch, real = leading_shape(matrices.shape, (6, 6), "a"), matrices.type_name
        if starts is not None:
            starts = queue.take_input(starts, "start_rotations", real)
            check_shape(starts.shape, (*batch, 3, 3), "start_rotations")

        outputs = [queue.take_output(out, matrices.shape, real)]
        outputs += [queue.take_output(None, batch + item, kind or real) for item, kind in details]

        tensors = [matrices, starts, *(tensor for _, tensor in outputs)]
        addresses = tuple(tensor.address if tensor else 0 for tensor in tensors)
        sizes = (4 if real == "float32" else 8, math.prod(batch))
        _native.correct_on_device(
            *sizes, addresses, options, owner.device, queue.stream, queue.must_wait
        )
    return [array for array, _ in outputs]
