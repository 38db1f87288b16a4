"""The lazy correction of Dask arrays, block by block."""

from collections.abc import Callable
from typing import Any, TypeAlias

import dask.array as da
import numpy as np

from ._arrays import check_shape, leading_shape
from ._outputs import Options, Outputs

_Corrector: TypeAlias = Callable[[Any, Any, None, Outputs, Options, None], list[Any]]

_AXES = {(): "()", (3,): "(k)", (3, 3): "(k,l)"}


def _correct_block(
    block: Any, starts: Any = None, *, correct: _Corrector, details: Outputs, options: Options
) -> Any:
    results = correct(block, starts, None, details, options, None)
    return tuple(results) if details else results[0]


def correct_lazily(
    correct: _Corrector, a: Any, starts: Any, out: Any, details: Outputs, options: Options
) -> list[Any]:
    if out is not None:
        raise ValueError("out does not apply to a Dask array: pass the result to dask.array.store")
    batch = leading_shape(a.shape, (6, 6), "a")
    inputs = [_whole_matrices(a)]
    if starts is not None:
        starts = da.asarray(starts)
        check_shape(starts.shape, (*batch, 3, 3), "start_rotations")
        inputs.append(starts.rechunk((*inputs[0].chunks[:-2], 3, 3)))

    # Dask already runs a task on each core.
    method, up_to_scale, tolerance, max_iterations, backend, threads = options
    shared = (method, up_to_scale, tolerance, max_iterations)
    options = (*shared, backend, threads or 1)

    # An empty batch reports bad options now, and gives the types. Only the workers need a GPU.
    trial: Options = (*shared, "cpu" if backend == "cuda" else backend, threads)
    samples = correct(np.empty((0, 6, 6), a.dtype), None, None, details, trial, None)

    takes = "(i,j)" if starts is None else "(i,j),(k,l)"
    gives = ",".join(["(i,j)", *(_AXES[item] for item, _ in details)])
    results = da.apply_gufunc(
        _correct_block,
        f"{takes}->{gives}",
        *inputs,
        output_sizes={"k": 3, "l": 3},
        meta=tuple(samples) if details else samples[0],
        correct=correct,
        details=details,
        options=options,
    )
    return list(results) if details else [results]


def _whole_matrices(a: Any) -> Any:
    """The array with no matrix split between blocks."""
    return a if a.numblocks[-2:] == (1, 1) else a.rechunk({a.ndim - 2: 6, a.ndim - 1: 6})
