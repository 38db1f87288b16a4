"""Turns what callers pass into the host arrays that the library takes, and results back."""

from collections.abc import Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._dlpack import HOST_DEVICE_TYPES, SupportsDLPack, Tensor, library_of

Shape: TypeAlias = tuple[int, ...]
AnyArray: TypeAlias = NDArray[Any]
Doubles: TypeAlias = NDArray[np.float64]
ArrayInput: TypeAlias = ArrayLike | SupportsDLPack
NumpyInput: TypeAlias = AnyArray | Sequence[Any]
ArrayT = TypeVar("ArrayT", bound=SupportsDLPack)

FLOAT32 = np.dtype(np.float32)
FLOAT64 = np.dtype(np.float64)


def is_foreign(array: object) -> bool:
    return not isinstance(array, np.ndarray) and hasattr(array, "__dlpack__")


def is_immutable(array: Any) -> bool:
    """JAX and TensorFlow lend their memory as writable, so only the array can tell."""
    if not hasattr(array, "__setitem__"):
        return hasattr(array, "__getitem__")
    try:
        array[(0,) * 65] = 0  # more indices than any array has axes, so nothing is written
    except TypeError:
        return True
    except (IndexError, RuntimeError, ValueError):
        pass
    return False


def to_numpy(array: Any, name: str) -> AnyArray:
    """A view of the caller's memory wherever one can be had."""
    if type(array) is np.ndarray:
        return array
    if is_foreign(array):
        if array.__dlpack_device__()[0] not in HOST_DEVICE_TYPES:
            raise ValueError(f"{name} must be in host memory here: copy it from its device first")
        return Tensor(array).to_numpy()
    try:
        return np.asarray(array)
    except ValueError as error:
        raise ValueError(f"{name} is not a rectangular array: {error}") from None


def like(original: object, result: AnyArray) -> Any:
    """The result, uncopied, as an array of the library that the original came from."""
    library = library_of(original) if is_foreign(original) else None
    return result if library is None else library.from_dlpack(result)


def leading_shape(shape: Shape, item: Shape, name: str) -> Shape:
    """The shape of a batch whose items must each have the shape `item`."""
    if shape[-len(item) :] != item:
        raise ValueError(f"{name} must have shape (..., {', '.join(map(str, item))}), not {shape}")
    return shape[: -len(item)]


def check_shape(shape: Sequence[int], expected: Shape, name: str) -> None:
    if shape != expected:
        raise ValueError(f"{name} must have shape {expected}, not {shape}")


def working_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """Floats of up to 32 bits are worked on as float32, and all other numbers as float64."""
    return FLOAT32 if dtype.kind == "f" and dtype.itemsize <= 4 else FLOAT64


def as_reals(array: AnyArray, dtype: np.dtype[Any], name: str) -> AnyArray:
    """The array itself if it is contiguous, aligned and of that type, and otherwise a copy."""
    if array.dtype.kind not in "fiub":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    if array.dtype == dtype and array.flags.c_contiguous and array.flags.aligned:
        return array
    return np.array(array, dtype, order="C")


def as_finite(array: object, name: str) -> Doubles:
    doubles = as_reals(to_numpy(array, name), FLOAT64, name)
    if not np.isfinite(doubles).all():
        raise ValueError(f"{name} holds a NaN or an infinity")
    return doubles


def as_table(array: object, columns: int, name: str) -> Doubles:
    """An n × columns array of doubles. An empty list is a table with no rows."""
    table = to_numpy(array, name)
    if table.shape == (0,):
        table = table.reshape(0, columns)
    if table.ndim != 2 or table.shape[1] != columns:
        raise ValueError(f"{name} must have shape (n, {columns}), not {table.shape}")
    return as_reals(table, FLOAT64, name)


def as_indices(array: object, count: int, name: str) -> NDArray[np.intp]:
    """Contiguous indices, each from 0 to count - 1."""
    indices = to_numpy(array, name)
    if indices.size and indices.dtype.kind not in "iu":
        raise TypeError(f"{name} must hold integers, not {indices.dtype}")
    if indices.size and (indices.min() < 0 or indices.max() >= count):
        stray = indices.min() if indices.min() < 0 else indices.max()
        raise ValueError(f"{name} must be at least 0 and less than {count}, not {stray}")
    return np.require(indices, np.intp, ["C", "A"])
