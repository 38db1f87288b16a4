"""The correction's outputs and options, in the extension's order."""

from typing import Literal, TypeAlias

from ._arrays import Shape

Backend: TypeAlias = Literal["auto", "cpu", "cuda"]
Method: TypeAlias = Literal["certified", "descent"]

# method, up_to_scale, tolerance, max_iterations, backend, threads
Options: TypeAlias = tuple[Method, bool, float | None, int | None, Backend, int | None]

# The shape of an item, and the name of its type where that is not the input's.
Outputs: TypeAlias = tuple[tuple[Shape, str | None], ...]

# What `correct` gives besides the matrix. PyTorch can do little with uint32, hence int32.
DETAILS: Outputs = (
    ((3, 3), None),  # rotation
    ((3,), None),  # translation
    ((), None),  # distance
    ((), None),  # scale
    ((), None),  # gap
    ((), "int32"),  # iterations
    ((), "uint8"),  # status
)
