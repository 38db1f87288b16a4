"""What the Python binding adds to the library's time."""

from pathlib import Path

from ..running import Run
from ..tables import Table, record

TARGETS = ("raygem_python",)


def measure(run: Run) -> None:
    record(run.output / "python.csv", *run.script("python/overhead.py"), *run.quick_flag)


def report(folder: Path) -> dict[str, str]:
    headings = {
        "call": "call",
        "matrices": "matrices",
        "python_us": "from Python, µs",
        "c_us": "from C, µs",
        "overhead_us": "overhead, µs",
        "overhead_percent": "overhead, %",
    }
    return {"python": Table.load(folder / "python.csv").listing(headings)}
