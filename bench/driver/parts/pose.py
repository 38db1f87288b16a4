"""Robust pose against PoseLib, pycolmap and OpenGV."""

from collections.abc import Callable
from pathlib import Path

from matplotlib.axes import Axes

from .. import plots
from ..running import Run
from ..tables import Table, figure, markdown, percent, record

TARGETS = ("raygem_python", "bench_pose_opengv", "bench_pose_memory")
NAMES = {"raygem": "raygem", "poselib": "PoseLib", "pycolmap": "pycolmap", "opengv": "OpenGV"}
# Column, its axis label, and the factor between the two.
MEASURES = (
    ("median_time_ms", "median time, ms", 1),
    ("solved_share", "solved, %", 100),
    ("median_rotation_deg", "median rotation error, degrees", 1),
)


def measure(run: Run) -> None:
    command = [*run.script("pose/run.py"), "--build", str(run.build), *run.quick_flag]
    data = ["--data", str(run.data)] if run.data else []
    record(run.output / "pose.csv", *command, *data, "--table", "accuracy")
    record(run.output / "pose_scaling.csv", *command, "--table", "scaling")


def cases(table: Table) -> dict[str, Table]:
    return {
        name + (f", {wrong}% wrong" if float(wrong) else ""): rows
        for (name, wrong), rows in table.groups("set", "wrong_percent").items()
    }


def draw_measure(panel: Axes, table: Table, column: str, factor: float) -> None:
    sets = cases(table)
    for index, (method, name) in enumerate(NAMES.items()):
        values = [factor * rows.where(method=method).median(column) for rows in sets.values()]
        # Each method keeps to its own track, or equal figures would hide each other.
        places = [row + 0.16 * (index - 1.5) for row in range(len(sets))]
        colour, marker = plots.COLOURS[index], plots.MARKERS[index]
        panel.plot(values, places, marker, color=colour, markersize=4.5, label=name)
    panel.set_yticks(range(len(sets)), list(sets))
    panel.set_ylim(len(sets) - 0.5, -0.5)
    panel.grid(axis="y", visible=False)
    for row in range(0, len(sets), 2):
        panel.axhspan(row - 0.5, row + 0.5, color="#f2f2f2", zorder=0)


def draw(table: Table, source: str, path: Path) -> None:
    height = 0.4 + 0.3 * len(cases(table))
    canvas, axes = plots.panels(f"Robust pose, {source}, one thread", 1, 3, size=(3.6, height))
    for panel, (column, label, factor) in zip(axes, MEASURES, strict=True):
        draw_measure(panel, table, column, factor)
        panel.set(xlabel=label, xscale="linear" if column == "solved_share" else "log")
        panel.xaxis.set_major_formatter("{x:g}")
        panel.tick_params(labelleft=panel is axes[0])
        panel.tick_params(axis="x", which="minor", labelbottom=False)
    plots.shared_legend(canvas, axes, columns=4)
    plots.save(canvas, path)


def time_cell(rows: Table) -> str:
    return figure(rows.median("median_time_ms"), " ms")


def accuracy_cell(rows: Table) -> str:
    """With the number of problems, as the slow peers are given fewer."""
    rotation = figure(rows.median("median_rotation_deg"), "°")
    solved = f"{percent(rows.median('solved_share'))} of {figure(rows.median('problems'))}"
    return f"{solved}, {rotation}" if rows else "-"


def by_method(rows: Table, cell: Callable[[Table], str]) -> list[str]:
    return [cell(rows.where(method=method)) for method in NAMES]


def time_row(name: str, rows: Table) -> list[str]:
    ratio = rows.where(method="raygem").median("time_over_poselib")
    return [name, *by_method(rows, time_cell), figure(ratio, digits=2)]


def report(folder: Path) -> dict[str, str]:
    table = Table.load(folder / "pose.csv")
    for (source,), rows in table.groups("source").items():
        draw(rows, source, folder / f"pose_{source}.png")
    sets = cases(table).items()
    scaling = {
        "rows": "rows",
        "hypothesis_us": "a hypothesis, µs",
        "scoring_ns_per_pair": "scoring a row, ns",
        "estimate_ms": "whole estimate, ms",
        "peak_bytes_per_row": "peak bytes a row",
    }
    return {
        "pose-time": markdown(
            ["set", *NAMES.values(), "raygem over PoseLib"], (time_row(*case) for case in sets)
        ),
        "pose-accuracy": markdown(
            ["set", *NAMES.values()],
            ([name, *by_method(rows, accuracy_cell)] for name, rows in sets),
        ),
        "pose-scaling": Table.load(folder / "pose_scaling.csv").listing(scaling, labels=0),
    }
