"""Arrays on a CUDA device: their library allocates, and orders its work with ours."""

import operator
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from ._arrays import Shape, check_shape
from ._dlpack import Tensor, is_on_cuda, library_of

_LEGACY_DEFAULT_STREAM = 1  # DLPack's number for it, and CUDA's handle too


class Owner:
    """What the library of a CUDA array can do for us."""

    def __init__(self, array: Any) -> None:
        self._array = array
        self._library = library_of(array)
        self.name = getattr(self._library, "__name__", "").partition(".")[0]
        self.device = int(array.__dlpack_device__()[1])

    def on_device(self) -> AbstractContextManager[object]:
        """PyTorch and CuPy export from, and allocate on, the current device."""
        context: AbstractContextManager[object] = nullcontext()
        if self.name == "torch":
            context = self._library.cuda.device(self.device)
        elif self.name == "cupy":
            context = self._library.cuda.Device(self.device)
        return context

    def current_stream(self) -> int | None:
        if self.name == "torch":
            return int(self._library.cuda.current_stream().cuda_stream)
        if self.name == "cupy":
            return int(self._library.cuda.get_current_stream().ptr)
        return None

    def empty(self, shape: Shape, type_name: str) -> Any:
        where = {} if self.name == "cupy" else {"device": getattr(self._array, "device", None)}
        return self._maker().empty(shape, dtype=getattr(self._library, type_name), **where)

    def converted(self, type_name: str) -> Any:
        return self._maker().asarray(self._array, dtype=getattr(self._library, type_name))

    def _maker(self) -> Any:
        if self._library is None:
            raise TypeError(
                f"cannot allocate a CUDA array like {type(self._array).__name__}, which has no "
                "__array_namespace__: call nearest with contiguous float32 or float64 and out="
            )
        return self._library


class Queue:
    """Brings arrays onto the stream that a call will run on."""

    def __init__(self, owner: Owner, stream: int | None) -> None:
        if stream is not None and operator.index(stream) < 0:
            raise ValueError(f"stream must be the handle of a CUDA stream, not {stream}")
        current = owner.current_stream()
        self.stream = int((current if stream is None else stream) or _LEGACY_DEFAULT_STREAM)
        self._owner = owner
        self._chosen_by_caller = stream is not None
        self._is_current = (
            current is not None and (current or _LEGACY_DEFAULT_STREAM) == self.stream
        )
        # Whether a library could read or reuse memory without knowing that we are still at work.
        self.must_wait = False

    def take(self, array: Any, name: str, ours: bool = False) -> Tensor:
        if not is_on_cuda(array) or array.__dlpack_device__()[1] != self._owner.device:
            raise ValueError(
                f"{name} must be on CUDA device {self._owner.device}, as the first array is"
            )
        ordered_by_owner = self._is_current and Owner(array).name == self._owner.name
        ordered_by_caller = self._chosen_by_caller and not ours
        self.must_wait |= not (ordered_by_owner or ordered_by_caller)
        return Tensor(array, self.stream)

    def take_input(self, array: Any, name: str, type_name: str | None = None) -> Tensor:
        """The array's memory, or that of a contiguous copy in the working type."""
        tensor = self.take(array, name)
        if tensor.type_name.startswith("complex"):
            raise TypeError(f"{name} must hold real numbers, not {tensor.type_name}")
        single = tensor.type_name in ("float16", "bfloat16", "float32")
        type_name = type_name or ("float32" if single else "float64")
        if tensor.type_name != type_name:
            array = Owner(array).converted(type_name)
            tensor = self.take(array, name, ours=True)
        if not tensor.contiguous:
            copy = Owner(array).empty(tensor.shape, type_name)
            copy[...] = array
            tensor = self.take(copy, name, ours=True)
        _check_type(tensor, type_name, name)
        return tensor

    def take_output(self, out: Any, shape: Shape, type_name: str) -> tuple[Any, Tensor]:
        """`out`, or a new array if it is None, and its memory."""
        array = self._owner.empty(shape, type_name) if out is None else out
        name = "a new array" if out is None else "out"
        tensor = self.take(array, name, ours=out is None)
        check_shape(tensor.shape, shape, name)
        _check_type(tensor, type_name, name)
        if not tensor.writable:
            raise ValueError(f"{name} is read-only")
        if not tensor.contiguous:
            raise ValueError(f"{name} must be contiguous on a CUDA device")
        return array, tensor


def _check_type(tensor: Tensor, type_name: str, name: str) -> None:
    if tensor.type_name != type_name:
        raise TypeError(f"{name} must hold {type_name}, not {tensor.type_name}")
