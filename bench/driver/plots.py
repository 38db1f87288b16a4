"""One look for all plots."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

# Distinct to colour-blind readers too.
BLUE, SKY, GREEN, ORANGE, RED, PINK = (
    "#0072b2",
    "#56b4e9",
    "#009e73",
    "#e69f00",
    "#d55e00",
    "#cc79a7",
)
GREY, BLACK = "#808080", "#000000"
COLOURS = (BLUE, RED, GREEN, ORANGE, PINK, SKY, GREY, BLACK)
MARKERS = "osD^vPX*"


def panels(
    title: str, rows: int, columns: int, size: tuple[float, float] = (3.5, 2.7)
) -> tuple[Figure, list[Axes]]:
    """A figure and its panels, row by row. `size` is that of one panel, in inches."""
    figure = Figure(
        figsize=(size[0] * columns, size[1] * rows + 0.9),
        layout=ConstrainedLayoutEngine(wspace=0.05, hspace=0.05),
    )
    figure.suptitle(title)
    axes = [figure.add_subplot(rows, columns, index + 1) for index in range(rows * columns)]
    for panel in axes:
        panel.grid(color="#e6e6e6")
        panel.set_axisbelow(True)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def grouped_bars(panel: Axes, groups: Sequence[str], bars: dict[str, list[float]]) -> None:
    """Horizontal bars: for each group, one of each series."""
    height = 0.8 / len(bars)
    for index, (label, values) in enumerate(bars.items()):
        places = [group - 0.4 + (index + 0.5) * height for group in range(len(groups))]
        panel.barh(places, values, height, color=COLOURS[index % len(COLOURS)], label=label)
    panel.set_yticks(range(len(groups)), groups)
    panel.grid(axis="y", visible=False)
    panel.invert_yaxis()


def shared_legend(figure: Figure, axes: Sequence[Axes], columns: int) -> None:
    handles = {}
    for panel in axes:
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True):
            handles[label] = handle
    figure.legend(
        handles.values(), handles, loc="outside lower center", ncols=columns, frameon=False
    )


def save(figure: Figure, path: Path) -> None:
    """Saves a PNG with a palette, which is much smaller."""
    figure.savefig(path, dpi=90)
    with Image.open(path) as image:
        small = image.convert("RGB").quantize(256, Image.Quantize.MEDIANCUT)
    small.save(path, optimize=True)
