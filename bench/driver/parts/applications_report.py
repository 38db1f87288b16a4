"""Plots and tables of the paper's applications."""

from collections.abc import Callable
from pathlib import Path

from matplotlib.axes import Axes

from .. import plots
from ..tables import Table, duration, figure, markdown, percent

SIMULATED = {
    "mirror_exact": "relative pose, no noise",
    "mirror_0.1px": "relative pose, 0.1 px",
    "mirror_0.5px": "relative pose, 0.5 px",
    "lines_mirror": "pose from lines, 0.5 px",
}
REAL = {"lines_central": "real lines, one camera", "lines_rig": "real lines, rigs"}
PATH_STYLES = {
    "Full": (plots.RED, "s"),
    "WC + descent": (plots.GREEN, "x"),
    "RANSAC": (plots.BLUE, "."),
}


def draw_boxes(panel: Axes, table: Table) -> None:
    methods = table.distinct("method")
    times = [table.where(method=method).numbers("time_us") / 1000 for method in methods]
    panel.boxplot(
        times,
        orientation="horizontal",
        widths=0.6,
        medianprops={"color": plots.RED},
        flierprops={"markersize": 2, "markeredgecolor": plots.GREY},
    )
    panel.set(xscale="log", xlabel="ms a frame", yticklabels=methods)
    panel.xaxis.set_major_formatter("{x:g}")
    panel.tick_params(axis="x", which="minor", labelbottom=False)
    panel.invert_yaxis()


def draw_times(table: Table, titles: dict[str, str], path: Path) -> None:
    canvas, axes = plots.panels("Time for one pose", 1, len(titles), size=(2.9, 3.0))
    for panel, (name, title) in zip(axes, titles.items(), strict=True):
        draw_boxes(panel, table.where(set=name))
        panel.set_title(title, fontsize=10)
        panel.tick_params(labelleft=panel is axes[0])
    plots.save(canvas, path)


def draw_path(panel: Axes, table: Table, ground: str) -> None:
    """`ground` names the two axes that span the ground."""
    full = table.where(method="Full")
    reference = [full.numbers(f"reference_{axis}") for axis in ground]
    panel.plot(*reference, color="#c8c8c8", linewidth=5, label="reference")
    for method, (colour, marker) in PATH_STYLES.items():
        places = [table.where(method=method).numbers(axis) for axis in ground]
        panel.plot(*places, color=colour, marker=marker, label=method, lw=0.6, ms=4, mfc="none")
    panel.set(xlabel=ground[0], ylabel=ground[1])
    panel.set_aspect("equal", adjustable="datalim")


def draw_paths(paths: dict[str, Table], ground: str, title: str, path: Path) -> None:
    canvas, axes = plots.panels(title, 1, len(paths), size=(2.9, 2.4))
    for panel, (name, table) in zip(axes, paths.items(), strict=True):
        draw_path(panel, table, ground)
        panel.set_title(name, fontsize=10)
    plots.shared_legend(canvas, axes, columns=4)
    plots.save(canvas, path)


def draw_real(table: Table, folder: Path) -> None:
    """Of the real scenes only Corridor is a path. These plots stay out of the docs."""
    draw_times(table, REAL, folder / "applications_real_times.png")
    in_order = sorted(table.rows, key=lambda row: row["frame"])
    corridor = Table([row for row in in_order if row["frame"].startswith("corridor")])
    paths = {REAL[name]: rows for (name,), rows in corridor.groups("set").items()}
    if paths:
        draw_paths(paths, "zx", "Corridor from above", folder / "applications_real_paths.png")


def time_cell(rows: Table) -> str:
    """A corrector's row has its own time, without that of the fit before it."""
    correction = rows.median("correction_us")
    if correction > 0:
        return "+ " + duration(1e-6 * correction)
    return duration(1e-6 * rows.median("time_us"))


def error_cell(rows: Table) -> str:
    """Median rotation and position error, then the frames that failed, if any."""
    rotation = figure(round(rows.median("rotation_error_deg"), 4), "°", digits=2)
    position = figure(round(100 * rows.median("position_error"), 3), "%", digits=2)
    failed = rows.numbers("rotation_error_deg") > 1
    failed |= [row["status"] == "gave_up" for row in rows.rows]
    return f"{rotation}, {position}" + (f" ({percent(failed.mean())})" if failed.any() else "")


def by_method(table: Table, cell: Callable[[Table], str]) -> list[list[str]]:
    return [
        [method, *map(cell, rows.groups("set").values())]
        for (method,), rows in table.groups("method").items()
    ]


def error_rows(table: Table) -> list[list[str]]:
    """The correctors share one row when they all give the same figures."""
    rows = by_method(table, error_cell)
    corrected = [row for row in rows if row[0].startswith("WC + ")]
    if all(row[1:] == corrected[0][1:] for row in corrected):
        rows = [row for row in rows if row not in corrected[1:]]
        corrected[0][0] = "WC + any corrector"
    estimates = table.where(method="RANSAC").groups("set").values()
    warned = (len(some.where(status="scale_unobservable")) / len(some) for some in estimates)
    return [*rows, ["RANSAC says `scale_unobservable`", *map(percent, warned)]]


def report(table: Table, folder: Path) -> dict[str, str]:
    sets = table.distinct("set")
    draw_times(table, SIMULATED, folder / "applications_times.png")
    paths = {title: table.where(set=name) for name, title in SIMULATED.items()}
    draw_paths(paths, "xy", "The path from above, in metres", folder / "applications_paths.png")
    if set(REAL) <= set(sets):
        draw_real(table, folder)
    return {
        "applications-time": markdown(["method", *sets], by_method(table, time_cell)),
        "applications-error": markdown(["method", *sets], error_rows(table)),
    }
