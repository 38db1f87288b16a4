"""CSV in, Markdown out."""

import codecs
import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .running import execute, require

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Table:
    rows: list[dict[str, str]]

    @staticmethod
    def parse(text: str) -> "Table":
        """Also takes a table that has been through a spreadsheet."""
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
        lines = [cells for line in reader if any(cells := [cell.strip() for cell in line])]
        header = [name.lower() for name in lines[0]] if lines else []
        return Table([dict(zip_longest(header, cells, fillvalue="")) for cells in lines[1:]])

    @staticmethod
    def load(path: Path) -> "Table":
        raw = path.read_bytes()
        wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return Table.parse(raw.decode("utf-16" if wide else "utf-8-sig"))

    def __len__(self) -> int:
        return len(self.rows)

    def where(self, **wanted: str | float) -> "Table":
        def matches(cell: str, value: str | float) -> bool:
            return cell == value if isinstance(value, str) else float(cell or "nan") == value

        return Table([r for r in self.rows if all(matches(r[k], v) for k, v in wanted.items())])

    def distinct(self, column: str) -> list[str]:
        """In order of first appearance."""
        return list(dict.fromkeys(row[column] for row in self.rows))

    def groups(self, *columns: str) -> dict[tuple[str, ...], "Table"]:
        found: dict[tuple[str, ...], Table] = {}
        for row in self.rows:
            found.setdefault(tuple(row[c] for c in columns), Table([])).rows.append(row)
        return found

    def numbers(self, column: str) -> Array:
        return np.array([float(row[column] or "nan") for row in self.rows])

    def median(self, column: str) -> float:
        """NaN for an empty table, which then shows as a dash."""
        return float(np.median(self.numbers(column))) if self.rows else math.nan

    def listing(self, headings: dict[str, str], labels: int = 1) -> str:
        """The named columns as Markdown, a line a row. All but the first `labels` are numbers."""

        def shown(index: int, cell: str) -> str:
            if index < labels:
                return cell
            return f"{int(cell):,}" if cell.isdigit() else figure(float(cell or "nan"))

        rows = ([shown(i, row[name]) for i, name in enumerate(headings)] for row in self.rows)
        return markdown(list(headings.values()), rows, labels)


def record(path: Path, *command: str | Path) -> Table:
    """Runs a program and saves the CSV that it prints."""
    path.write_text(execute(*command), encoding="utf-8")
    table = Table.load(path)
    require(table, f"{path.name} has no rows")
    return table


def save_csv(path: Path, rows: Sequence[Mapping[str, object]]) -> None:
    require(rows, f"there is nothing to write to {path.name}")
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def figure(value: float, unit: str = "", digits: int = 3) -> str:
    """A number to so many significant digits."""
    if not math.isfinite(value):
        return "-"
    rounded = float(f"{value:.{digits}g}")
    if rounded != 0 and abs(rounded) < 1e-4:
        return f"{rounded:.0e}{unit}"
    return (f"{rounded:,.0f}" if abs(rounded) >= 1000 else f"{rounded:g}") + unit


def duration(seconds: float) -> str:
    for scale, unit in ((1, " s"), (1e-3, " ms"), (1e-6, " µs")):
        if seconds >= 0.9995 * scale:
            return figure(seconds / scale, unit)
    return figure(seconds * 1e9, " ns")


def percent(share: float) -> str:
    return figure(round(100 * share, 1), "%")


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> str:
    """The first `labels` columns are aligned left, the figures right."""

    def line(cells: Sequence[str]) -> str:
        plain = (" ".join(cell.split()).replace("|", "\\|").replace("<", "&lt;") for cell in cells)
        return f"| {' | '.join(plain)} |\n"

    rule = "|" + "---|" * labels + "--:|" * (len(header) - labels) + "\n"
    return line(header) + rule + "".join(line(row) for row in rows)
