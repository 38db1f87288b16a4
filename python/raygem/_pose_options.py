"""The options of the pose functions. None, like leaving one out, takes the library's default."""

from collections.abc import Mapping
from typing import Literal, TypeAlias, TypedDict

from ._outputs import Backend

Kind: TypeAlias = Literal["relative", "absolute"]


class RunOptions(TypedDict, total=False):
    backend: Backend
    threads: int | None
    device: int | None


class SearchOptions(RunOptions, total=False):
    confidence: float | None
    min_iterations: int | None
    max_iterations: int | None
    seed: int | None
    min_inliers: int | None
    min_inlier_share: float | None


_ORDER = (
    "confidence",
    "min_iterations",
    "max_iterations",
    "seed",
    "min_inliers",
    "min_inlier_share",
    "backend",
    "threads",
    "device",
)


def native_options(options: Mapping[str, object], allowed: type[RunOptions]) -> tuple[object, ...]:
    for name in options:
        if name not in allowed.__annotations__:
            known = ", ".join(sorted(allowed.__annotations__))
            raise TypeError(f"unexpected keyword argument {name!r}: the options are {known}")
    return tuple(map(options.get, _ORDER))
