"""Correction throughput beside memcpy and a scalar build of the paper's descent."""

from pathlib import Path

from matplotlib.axes import Axes

from .. import plots
from ..running import Run
from ..tables import Table, figure, markdown, record

TARGETS = ("bench_throughput",)


def measure(run: Run) -> None:
    real = ["--matrices", str(run.data / "matrices" / "real_hypotheses.npy")] if run.data else []
    record(run.output / "throughput.csv", run.program("bench_throughput"), *run.quick_flag, *real)


def draw_sizes(panel: Axes, table: Table) -> None:
    curves = (
        ("scalar_descent_ns", "scalar descent", plots.BLACK, ""),
        ("ns_per_matrix", "raygem", plots.BLUE, "o"),
        ("memcpy_ns", "memcpy", plots.GREY, "s"),
    )
    counts = table.numbers("count")
    for column, label, colour, marker in curves:
        values = table.numbers(column)
        panel.loglog(counts, values, color=colour, marker=marker, markersize=4)
        flat = 4 if column == "ns_per_matrix" else 2
        beside = (counts[flat], values[flat])
        panel.annotate(label, beside, (0, 6), textcoords="offset points", ha="center", color=colour)
    panel.margins(y=0.12)
    first = table.rows[0]
    panel.set_title(f"{first['isa']}, {first['precision']}, {first['input']}", fontsize=10)
    panel.set(xlabel="matrices in a call", ylabel="ns a matrix")
    panel.yaxis.set_major_formatter("{x:g}")


def draw_inputs(panel: Axes, table: Table) -> None:
    """Only the inputs that every instruction set was given."""
    isas = table.groups("isa")
    inputs = [name for (name,), rows in table.groups("input").items() if len(rows) == len(isas)]
    bars = {
        isa: [rows.where(input=name).median("times_memcpy") for name in inputs]
        for (isa,), rows in isas.items()
    }
    plots.grouped_bars(panel, inputs, bars)
    panel.axvline(1, color=plots.BLACK, linewidth=0.8)
    panel.set_title(table.rows[0]["precision"], fontsize=10)
    panel.set(xlabel="time over that of memcpy")


def draw(table: Table, path: Path) -> None:
    canvas, axes = plots.panels("Correction on one thread", 1, 3, size=(3.7, 2.7))
    draw_sizes(axes[0], table.where(section="sizes"))
    for panel, precision in zip(axes[1:], ("double", "float"), strict=True):
        draw_inputs(panel, table.where(section="inputs", precision=precision))
    plots.shared_legend(canvas, axes[1:], columns=3)
    plots.save(canvas, path)


def time_and_ratio(rows: Table) -> str:
    """Nanoseconds a matrix, and in brackets the multiple of memcpy's time."""
    ratio = figure(rows.median("times_memcpy"), "×")
    return f"{figure(rows.median('ns_per_matrix'), ' ns')} ({ratio})" if rows else "-"


def crossed(table: Table, down: tuple[str, ...], across: str) -> str:
    columns = table.distinct(across)
    return markdown(
        [*down, *columns],
        (
            [*key, *(time_and_ratio(rows.where(**{across: name})) for name in columns)]
            for key, rows in table.groups(*down).items()
        ),
        labels=len(down),
    )


def headline(table: Table) -> str:
    widest = table.where(isa=table.rows[0]["isa"])
    floats = widest.where(precision="float")
    return markdown(
        ["input", "ns a matrix", "over memcpy", "scalar descent", "speed-up", "float, ns"],
        (
            [
                name,
                figure(rows.median("ns_per_matrix")),
                figure(rows.median("times_memcpy"), "×"),
                figure(rows.median("scalar_descent_ns"), " ns"),
                figure(rows.median("speedup_over_descent"), "×"),
                figure(floats.where(input=name).median("ns_per_matrix")),
            ]
            for (name,), rows in widest.where(precision="double").groups("input").items()
        ),
    )


def report(folder: Path) -> dict[str, str]:
    table = Table.load(folder / "throughput.csv")
    draw(table, folder / "throughput.png")
    sizes = {
        "count": "matrices",
        "ns_per_matrix": "ns a matrix",
        "memcpy_ns": "memcpy, ns",
        "working_kib": "working memory, KiB",
    }
    return {
        "throughput": headline(table.where(section="inputs")),
        "throughput-isas": crossed(table.where(section="inputs"), ("isa", "precision"), "input"),
        "throughput-scale": crossed(table.where(section="scale"), ("isa", "precision"), "input"),
        "throughput-modes": crossed(table.where(section="modes"), ("mode",), "input"),
        "throughput-threads": crossed(table.where(section="threads"), ("threads",), "input"),
        "throughput-sizes": table.where(section="sizes").listing(sizes, labels=0),
    }
