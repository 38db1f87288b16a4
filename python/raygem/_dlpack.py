"""Arrays of other libraries, seen through DLPack."""

import sys
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from . import _native

HOST_DEVICE_TYPES = (1, 3, 11)  # the CPU's memory, also when pinned by CUDA or ROCm
CUDA_DEVICE_TYPES = (2, 13)  # device and managed memory

_TYPE_NAMES = {0: "int", 1: "uint", 2: "float", 4: "bfloat", 5: "complex", 6: "bool"}


class SupportsDLPack(Protocol):
    def __dlpack__(self, *args: Any, **kwargs: Any) -> Any: ...
    def __dlpack_device__(self) -> Any: ...


class Tensor:
    """The memory of an array, which stays valid for as long as this object lives.

    For a CUDA array, the owner makes `stream` wait for the work that is pending on it.
    """

    def __init__(self, array: SupportsDLPack, stream: int | None = None) -> None:
        request = {} if stream is None else {"stream": stream}
        try:
            self._capsule = array.__dlpack__(**request, max_version=(1, 0))
        except TypeError:  # a producer from before DLPack 1.0
            self._capsule = array.__dlpack__(**request)
        described = _native.read_capsule(self._capsule)
        self.address, self.shape, self._strides, code, bits, self.writable = described
        kind = _TYPE_NAMES.get(code, f"DLPack type {code} of width ")
        self.type_name = "bool" if kind == "bool" else f"{kind}{bits}"

    @property
    def contiguous(self) -> bool:
        expected = 1
        for length, stride in zip(self.shape[::-1], self._strides[::-1], strict=False):
            if length > 1 and stride != expected:
                return 0 in self.shape
            expected *= length
        return True

    @property
    def __array_interface__(self) -> dict[str, object]:
        dtype = np.dtype("uint16" if self.type_name == "bfloat16" else self.type_name)
        return {
            "version": 3,
            "data": (self.address, not self.writable),
            "typestr": dtype.str,
            "shape": self.shape,
            "strides": tuple(dtype.itemsize * stride for stride in self._strides) or None,
        }

    def to_numpy(self) -> NDArray[Any]:
        """A view of host memory, or for bfloat16, which NumPy lacks, a read-only float32 copy."""
        if 0 in self.shape:
            self.address = id(self)  # an empty tensor's is null, which NumPy refuses
        view = np.asarray(self)
        if self.type_name == "bfloat16":
            view = (view.astype(np.uint32) << 16).view(np.float32)
            view.flags.writeable = False
        return view


def is_on_cuda(array: Any) -> bool:
    return hasattr(array, "__dlpack_device__") and array.__dlpack_device__()[0] in CUDA_DEVICE_TYPES


def library_of(array: object) -> Any:
    """The module that makes arrays of this kind, or None if there is no telling."""
    if hasattr(array, "__array_namespace__"):
        return array.__array_namespace__()
    packages = (sys.modules.get(kind.__module__.partition(".")[0]) for kind in type(array).__mro__)
    return next((package for package in packages if hasattr(package, "from_dlpack")), None)
