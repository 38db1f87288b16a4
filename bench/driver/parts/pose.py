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


def record_table(run: Run, table: str, name: str) -> None:
    command = [*run.script("pose/run.py"), "--build", str(run.build), "--table", table]
    effort = ["--thorough"] if run.thorough else run.quick_flag
    data = ["--data", str(run.data)] if run.data else []
    record(run.output / name, *command, *effort, *data)


def measure(run: Run) -> None:
    record_table(run, "accuracy", "pose.csv")
    record_table(run, "scaling", "pose_scaling.csv")
    record_table(run, "knowledge", "pose_knowledge.csv")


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


def place_cell(rows: Table) -> str:
    share = figure(100 * rows.median("median_translation_share"), "%", 2)
    return f"{accuracy_cell(rows)}, {share}" if rows else "-"


def by_method(table: Table, cell: Callable[[Table], str], with_ratio: bool = False) -> str:
    methods = [method for method in NAMES if table.where(method=method)]

    def line(name: str, rows: Table) -> list[str]:
        ratio = figure(1 / rows.where(method="raygem").median("time_over_poselib"), "×", 2)
        return [name, *(cell(rows.where(method=m)) for m in methods), *[ratio] * with_ratio]

    header = ["set", *map(NAMES.__getitem__, methods), *["PoseLib over raygem"] * with_ratio]
    return markdown(header, (line(*case) for case in cases(table).items()))


def report(folder: Path) -> dict[str, str]:
    table = Table.load(folder / "pose.csv")
    for (source,), rows in table.groups("source").items():
        draw(rows, source, folder / f"pose_{source}.png")
    tables = {}
    for (kind,), rows in table.groups("kind").items():
        cell = place_cell if kind == "points" else accuracy_cell
        tables[f"pose-{kind}-time"] = by_method(rows, time_cell, with_ratio=True)
        tables[f"pose-{kind}-accuracy"] = by_method(rows, cell)
    scaling = {
        "rows": "rows",
        "hypothesis_us": "a hypothesis, µs",
        "estimate_ms": "whole estimate, ms",
        "peak_bytes_per_row": "peak bytes a row",
    }
    knowledge = {
        "rows": "rows",
        "given": "the caller gives",
        "median_time_ms": "time, ms",
        "speedup": "times as fast",
        "right_percent": "right, %",
    }
    return tables | {
        "pose-scaling": Table.load(folder / "pose_scaling.csv").listing(scaling, labels=0),
        "pose-knowledge": Table.load(folder / "pose_knowledge.csv").listing(knowledge, labels=2),
    }
