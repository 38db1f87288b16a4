"""Verifying a COLMAP database, against COLMAP's own rig verification."""

from pathlib import Path

from ..running import Run
from ..tables import Table, record

TARGETS = ("raygem_python",)
COMPARISON = {
    "database": "database",
    "raygem_s": "raygem, s",
    "colmap_s": "COLMAP, s",
    "ratio": "times as fast",
    "true": "true matches kept",
    "colmap_true": "by COLMAP",
    "false": "false ones kept",
    "colmap_false": "by COLMAP",
}
GROWTH = {
    "database": "database",
    "image_pairs": "image pairs",
    "matches": "matches",
    "seconds": "one thread, s",
    "peak_mb": "its peak memory, MB",
    "two_threads_ratio": "two threads, times as fast",
}


def measure(run: Run) -> None:
    command = [*run.script("colmap/verification.py"), *run.quick_flag]
    data = ["--data", str(run.data)] if run.data else []
    record(run.output / "colmap.csv", *command, *data, "comparison")
    record(run.output / "colmap_growth.csv", *command, "growth")
    (large := run.output / "colmap_large.csv").unlink(missing_ok=True)
    if run.thorough:
        record(large, *command, "large")


def report(folder: Path) -> dict[str, str]:
    tables = {
        "colmap": Table.load(folder / "colmap.csv").listing(COMPARISON),
        "colmap-growth": Table.load(folder / "colmap_growth.csv").listing(GROWTH),
    }
    if (large := folder / "colmap_large.csv").exists():
        tables["colmap-large"] = Table.load(large).listing(COMPARISON)
    return tables
