"""The paper's comparison: both of our methods against its five baselines."""

from pathlib import Path

from matplotlib.axes import Axes

from .. import plots
from ..running import Run, execute, require
from ..tables import Table, duration, figure, markdown, percent, record

TARGETS = ("bench_paper_derivatives", "bench_paper_comparison")
STYLES = {
    "certified": (plots.BLUE, "o"),
    "descent": (plots.SKY, "s"),
    "so(3)": (plots.GREEN, "D"),
    "se(3)": (plots.ORANGE, "^"),
    "interior-point": (plots.RED, "v"),
    "sqp": (plots.PINK, "P"),
    "active-set": (plots.GREY, "X"),
}


def check(table: Table) -> None:
    easy = table.where(sweep="noise", noise=0.1, tolerance=1e-9)
    for method in STYLES:
        share = easy.where(method=method).median("optimal_share")
        require(share >= 0.8, f"{method} solves only {percent(share)} of the easy trials")
    certified = table.where(sweep="noise", method="certified")
    require(certified.numbers("optimal_share").min() == 1, "certified missed a global optimum")


def measure(run: Run) -> None:
    execute(run.program("bench_paper_derivatives"))
    effort = ["--thorough"] if run.thorough else run.quick_flag
    check(record(run.output / "comparison.csv", run.program("bench_paper_comparison"), *effort))


def label(method: str, call: str) -> str:
    return f"{method}, batched" if call == "batch" else method


def series(table: Table) -> dict[tuple[str, ...], Table]:
    groups = table.groups("method", "call")
    return {key: groups[key] for key in sorted(groups, key=lambda k: list(STYLES).index(k[0]))}


def draw_row(axes: list[Axes], table: Table, sweep: str) -> None:
    time, iterations, optimal = axes
    for (method, call), rows in series(table).items():
        colour, marker = STYLES[method]
        curves = [(time, rows.numbers("mean_ns") / 1000)]
        if call == "single":
            curves.append((iterations, rows.numbers("mean_iterations")))
            curves.append((optimal, 100 * rows.numbers("optimal_share")))
        for panel, values in curves:
            panel.semilogx(
                rows.numbers(sweep),
                values,
                color=colour,
                marker=marker,
                markersize=4,
                linestyle="--" if call == "batch" else "-",
                label=label(method, call),
                zorder=3 if method == "certified" else 2,
            )
    time.set(xlabel=sweep, ylabel="µs a matrix", yscale="log")
    iterations.set(xlabel=sweep, ylabel="iterations")
    iterations.set_yscale("symlog", linthresh=1, linscale=0.3)
    iterations.set_ylim(bottom=0)
    top = iterations.get_ylim()[1]
    iterations.set_yticks([tick for tick in (0, 1, 3, 10, 30, 100) if tick < top])
    iterations.yaxis.set_major_formatter("{x:g}")
    optimal.set(xlabel=sweep, ylabel="at the global optimum, %")


def draw_sweep(table: Table, sweep: str, fixed: str, path: Path) -> None:
    groups = table.where(sweep=sweep).groups(fixed)
    title = f"Correction by {sweep}: one matrix a call (solid) and batched (dashed)"
    canvas, axes = plots.panels(title, len(groups), 3)
    for row, ((value,), rows) in enumerate(groups.items()):
        draw_row(axes[3 * row : 3 * row + 3], rows, sweep)
        for panel in axes[3 * row : 3 * row + 3]:
            panel.set_title(f"{fixed} {value}", fontsize=10)
    plots.shared_legend(canvas, axes, columns=5)
    plots.save(canvas, path)


def time_table(table: Table) -> str:
    """At tolerance 1e-9, with the mean iterations in brackets."""
    levels = (1e-3, 0.1, 1, 10)
    descent = table.where(method="descent", call="single", noise=0.1).median("mean_ns")

    def cell(rows: Table) -> str:
        iterations = figure(rows.median("mean_iterations"), digits=2)
        return f"{duration(1e-9 * rows.median('mean_ns'))} ({iterations})" if rows else "-"

    return markdown(
        ["method", *(f"noise {level:g}" for level in levels), "× descent at 0.1"],
        (
            [
                label(*key),
                *(cell(rows.where(noise=level)) for level in levels),
                figure(rows.where(noise=0.1).median("mean_ns") / descent, digits=2),
            ]
            for key, rows in series(table).items()
        ),
    )


def accuracy_table(table: Table) -> str:
    levels = (0.1, 1, 3, 10)
    return markdown(
        [
            "method",
            "trials",
            *(f"optimal, noise {level:g}" for level in levels),
            "reflected, worst level",
            "gave up, worst level",
        ],
        (
            [
                method,
                figure(rows.median("trials")),
                *(percent(rows.where(noise=level).median("optimal_share")) for level in levels),
                percent(rows.numbers("reflected_share").max()),
                percent(rows.numbers("failed_share").max()),
            ]
            for (method, _), rows in series(table.where(call="single")).items()
        ),
    )


def tolerance_table(table: Table) -> str:
    """At noise 0.5, with the median distance from the optimal matrix in brackets."""
    tolerances = (1e-15, 1e-9, 1e-6, 1e-3, 1)

    def cell(rows: Table) -> str:
        error = figure(rows.median("median_error"), digits=1)
        return f"{duration(1e-9 * rows.median('mean_ns'))} ({error})" if rows else "-"

    return markdown(
        ["method", *(f"tolerance {tolerance:g}" for tolerance in tolerances)],
        (
            [method, *(cell(rows.where(tolerance=tolerance)) for tolerance in tolerances)]
            for (method, _), rows in series(table.where(call="single")).items()
        ),
    )


def report(folder: Path) -> dict[str, str]:
    table = Table.load(folder / "comparison.csv")
    draw_sweep(table, "noise", "tolerance", folder / "comparison_noise.png")
    draw_sweep(table, "tolerance", "noise", folder / "comparison_tolerance.png")
    by_noise = table.where(sweep="noise", tolerance=1e-9)
    return {
        "comparison-time": time_table(by_noise),
        "comparison-accuracy": accuracy_table(by_noise),
        "comparison-tolerance": tolerance_table(table.where(sweep="tolerance", noise=0.5)),
    }
