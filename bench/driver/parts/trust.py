"""How often raygem, PoseLib and pycolmap are wrong without saying so."""

from pathlib import Path

from ..running import Run
from ..tables import Table, figure, markdown, percent
from .pose import record_table

TARGETS = ("raygem_python",)
HEADER = ["family", "raygem", "raygem, covariance unread", "PoseLib", "pycolmap", "raygem useful"]


def measure(run: Run) -> None:
    record_table(run, "trust", "trust.csv")


def count_cell(rows: Table, column: str) -> str:
    return f"{figure(rows.median(column))} of {figure(rows.median('problems'))}" if rows else "-"


def family_row(name: str, rows: Table) -> list[str]:
    ours = rows.where(method="raygem")
    peers = (count_cell(rows.where(method=peer), "wrong") for peer in ("poselib", "pycolmap"))
    useful = percent(ours.median("useful") / ours.median("problems"))
    return [name, count_cell(ours, "misleading"), count_cell(ours, "wrong"), *peers, useful]


def report(folder: Path) -> dict[str, str]:
    return {
        f"trust-{source}": markdown(
            HEADER, (family_row(name, rows) for (name,), rows in table.groups("family").items())
        )
        for (source,), table in Table.load(folder / "trust.csv").groups("source").items()
    }
