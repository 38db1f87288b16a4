"""Geometric verification of a COLMAP database. Needs the extra: pip install "raygem[colmap]"."""

from importlib.util import find_spec

for _package in ("pycolmap", "tqdm"):
    if find_spec(_package) is None:
        raise ModuleNotFoundError(f'raygem.colmap needs {_package}: pip install "raygem[colmap]"')

from ._database import DatabaseError  # noqa: E402
from ._summary import Counts, Summary  # noqa: E402
from ._verify import verify  # noqa: E402

__all__ = ["Counts", "DatabaseError", "Summary", "verify"]
