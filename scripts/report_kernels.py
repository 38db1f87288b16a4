#!/usr/bin/env python3
"""Rewrites the tables of docs/cuda.md from a build with the CUDA module and the tests."""

import argparse
import csv
import subprocess
from dataclasses import dataclass
from pathlib import Path

from check_kernels import Usage, label, usages_in

MANUAL = Path(__file__).resolve().parents[1] / "docs" / "cuda.md"
WARP = 32
SECTOR_BYTES = 32
ISSUES_PER_CYCLE = 4  # of warps, on one multiprocessor
SECTORS_PER_CYCLE = 4  # from its first cache, which serves shared and local memory too
# PTX has one instruction for a division or root, which a device does in about this many.
DIVISION_STEPS = 10

Counts = dict[str, str]


@dataclass(frozen=True)
class Card:
    """Nominal figures, not measured. Both cards run the sm_80 machine code."""

    name: str
    gb_per_s: float
    multiprocessors: int
    ghz: float
    floats_per_cycle: int
    doubles_per_cycle: int


CARDS = (
    Card("A100 80GB SXM", 2039, 108, 1.41, 64, 32),
    Card("RTX 4090", 1008, 128, 2.52, 128, 2),
)


def instructions(counts: Counts, *units: str) -> float:
    """Of warps, for one matrix or problem."""
    return sum(float(counts[unit]) * (DIVISION_STEPS if "div" in unit else 1) for unit in units)


def all_instructions(counts: Counts) -> float:
    units = ("other", "floats", "doubles", "float_divisions", "double_divisions", "local")
    return instructions(counts, *units)


def limits_ns(card: Card, counts: Counts) -> dict[str, float]:
    floats = instructions(counts, "floats", "float_divisions") * WARP / card.floats_per_cycle
    doubles = instructions(counts, "doubles", "double_divisions") * WARP / card.doubles_per_cycle
    cached = instructions(counts, "wavefronts", "local")
    cycles = {
        "arithmetic": max(floats, doubles),
        "issue": all_instructions(counts) / ISSUES_PER_CYCLE,
        "cache": cached + float(counts["sectors"]) / SECTORS_PER_CYCLE,
    }
    return {name: count / (card.multiprocessors * card.ghz) for name, count in cycles.items()}


def markdown(headings: list[str], rows: list[list[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *([str(cell) for cell in row] for row in rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def usage_table(usages: list[Usage]) -> str:
    long_kernels = ("correct_", "linear_", "score_kernel", "search_")
    rows: list[list[object]] = [
        [label(usage.symbol), usage.registers, usage.stack, usage.shared]
        for usage in sorted(usages, key=lambda usage: label(usage.symbol))
        if usage.architecture == "sm_80" and any(name in usage.symbol for name in long_kernels)
    ]
    return markdown(["kernel", "registers", "stack frame, bytes", "shared bytes a block"], rows)


def correction_row(counts: Counts) -> list[object]:
    moved = float(counts["sectors"]) * SECTOR_BYTES
    row: list[object] = [counts["case"], counts["level"], f"{moved:.0f}"]
    row.append(f"{WARP * all_instructions(counts):.0f}")
    for card in CARDS:
        limits = limits_ns(card, counts) | {"memory": moved / card.gb_per_s}
        binding = max(limits, key=lambda name: limits[name])
        row.append(f"{limits[binding]:.2f} ns ({binding})")
    return row


def search_row(counts: Counts) -> list[object]:
    alone_us, beside_us = float(counts["alone_us"]), float(counts["beside_us"])
    row: list[object] = [counts["case"], f"{float(counts['level']):.0%}", counts["samples"]]
    if all_instructions(counts) == 0:  # both times are of the same work
        return [*row, 0, *["unused"] * len(CARDS), *[f"{min(alone_us, beside_us):.0f} µs"] * 2, 1]
    row.append(f"{all_instructions(counts) / 1e6:.1f}")
    row += [f"{max(limits_ns(card, counts).values()) / 1000:.0f} µs" for card in CARDS]
    return [*row, f"{beside_us:.0f} µs", f"{alone_us:.0f} µs", f"{alone_us / beside_us:.0f}"]


def estimates(program: Path) -> dict[str, str]:
    printed = subprocess.run([program], check=True, stdout=subprocess.PIPE, text=True).stdout
    counts = list(csv.DictReader(printed.splitlines()))
    cards = [f"{card.name}, estimated" for card in CARDS]
    hosts = ["host's share", "CPU alone", "greatest gain"]
    return {
        "correction": markdown(
            ["precision", "noise", "bytes", "instructions a warp", *cards],
            [correction_row(each) for each in counts if each["work"] == "correction"],
        ),
        "search": markdown(
            ["rows", "wrong", "samples", "million instructions", *cards, *hosts],
            [search_row(each) for each in counts if each["work"] == "search"],
        ),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    build: Path = parser.parse_args().build
    tables = estimates(build / "bin" / "ptx_counts")
    tables["usage"] = usage_table(usages_in(build / "src_cuda" / "raygem_cuda.nvcc"))
    text = MANUAL.read_text(encoding="utf-8")
    for name, table in tables.items():
        before, opening, rest = text.partition(f"<!-- kernels: {name} -->\n")
        text = before + opening + table + rest[rest.index("<!-- end kernels -->") :]
        print(table)
    MANUAL.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
