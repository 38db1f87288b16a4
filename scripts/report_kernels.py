#!/usr/bin/env python3
"""Rewrites the tables of docs/cuda.md from a build's kernels. Needs nvcc and nvdisasm on PATH."""

import argparse
import csv
import re
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from check_kernels import Usage, assemble, is_float, label

MANUAL = Path(__file__).resolve().parents[1] / "docs" / "cuda.md"
WARP = 32
WARPS_PER_BLOCK = 2
SECTOR_BYTES = 32  # what the rare kernel reads to see one matrix's mark
SHARED_BYTES_PER_CYCLE = 128
ISSUES_PER_CYCLE = 128
NOISES = (0.1, 10.0)


@dataclass(frozen=True)
class Card:
    """Nominal figures, not measured. Both cards run the sm_80 machine code."""

    name: str
    gb_per_s: float
    multiprocessors: int
    ghz: float
    floats_per_cycle: int
    doubles_per_cycle: int
    shared_kib: int
    most_warps: int


CARDS = (
    Card("A100 80GB SXM", 2039, 108, 1.41, 64, 32, 164, 64),
    Card("RTX 4090", 1008, 128, 2.52, 128, 2, 100, 48),
)


@dataclass(frozen=True)
class Mix:
    """Instructions: all, those for the floating-point units, and those for shared memory."""

    total: float
    arithmetic: float
    shared: float

    @staticmethod
    def of(opcodes: list[str], in_float: bool) -> "Mix":
        arithmetic = ("FFMA", "FMUL", "FADD") if in_float else ("DFMA", "DMUL", "DADD", "DSETP")
        return Mix(
            len(opcodes),
            sum(opcode in arithmetic for opcode in opcodes),
            sum(opcode in ("LDS", "STS") for opcode in opcodes),
        )

    def plus(self, times: float, other: "Mix") -> "Mix":
        return Mix(
            self.total + times * other.total,
            self.arithmetic + times * other.arithmetic,
            self.shared + times * other.shared,
        )


@dataclass(frozen=True)
class Kernel:
    usage: Usage
    listing: Mix
    longest_loop: Mix


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def read_kernel(usage: Usage, disassembly: str) -> Kernel:
    body = disassembly.split(f"\n.text.{usage.symbol}:")[1]
    # What follows are the slow paths of division and roots, and then other kernels.
    body = re.split(r"\n\s+\.(?:weak|type|section)\s", body)[0]
    opcodes: list[str] = []
    labels: dict[str, int] = {}
    loop: list[str] = []
    for line in body.splitlines():
        if target := re.match(r"(\.L_\w+):", line):
            labels[target[1]] = len(opcodes)
        elif instruction := re.search(r"\*/\s+(?:@\S+\s+)?([A-Z]\w*)", line):
            opcodes.append(instruction[1])
            jump = re.search(r"BRA.*(\.L_\w+)", line)
            # Loops over global memory and returns from side paths are not the solver's.
            if jump and jump[1] in labels and not {"LDG", "STG"} & set(opcodes[labels[jump[1]] :]):
                loop = max(loop, opcodes[labels[jump[1]] :], key=len)
    in_float = is_float(usage.symbol)
    return Kernel(usage, Mix.of(opcodes, in_float), Mix.of(loop, in_float))


def read_kernels(ptx: Path, architecture: str) -> list[Kernel]:
    with tempfile.TemporaryDirectory() as folder:
        cubin = Path(folder, "kernels.cubin")
        usages = assemble("nvcc", ptx, architecture, cubin)
        disassembly = output_of("nvdisasm", "--print-code", cubin)
    usages.sort(key=lambda usage: label(usage.symbol))
    return [read_kernel(usage, disassembly) for usage in usages if "correct_" in usage.symbol]


def resident_warps(card: Card, usage: Usage) -> int:
    """Registers come in eights from four files of 16384; the driver adds 1 KiB a block."""
    by_registers = 4 * (16384 // (WARP * 8 * -(-usage.registers // 8)))
    by_shared = WARPS_PER_BLOCK * (1024 * card.shared_kib // (usage.shared + 1024))
    return min(by_registers, by_shared, card.most_warps)


def warp_iterations(program: Path, noise: float, in_float: bool) -> float:
    """A warp iterates as long as its slowest thread. The CPU counts the same steps."""
    with tempfile.TemporaryDirectory() as folder:
        batch, report = Path(folder, "batch.npy"), Path(folder, "report.csv")
        dtype = "float32" if in_float else "float64"
        output_of(program, "generate", "-n8192", f"--noise={noise}", "--dtype", dtype, "-o", batch)
        output_of(program, "correct", batch, "-o", batch, "--report", report)
        counts = [int(row["iterations"]) for row in csv.DictReader(report.read_text().splitlines())]
    # A mean would count the rare route's long searches, which are another kernel's.
    return statistics.median(max(counts[i : i + WARP]) for i in range(0, len(counts), WARP))


def roof(card: Card, mix: Mix, real_size: int, bytes_moved: int) -> str:
    cycles_per_ns = card.multiprocessors * card.ghz
    units = card.floats_per_cycle if real_size == 4 else card.doubles_per_cycle
    ns = {
        "memory": bytes_moved / card.gb_per_s,
        "arithmetic": mix.arithmetic / units / cycles_per_ns,
        "shared memory": mix.shared * real_size / SHARED_BYTES_PER_CYCLE / cycles_per_ns,
        "issue": mix.total / ISSUES_PER_CYCLE / cycles_per_ns,
    }
    limit = max(ns, key=lambda name: ns[name])
    return f"{ns[limit]:.2f} ns ({limit}; copy {2 * 36 * real_size / card.gb_per_s:.2f})"


def markdown(headings: list[str], rows: list[list[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *([str(cell) for cell in row] for row in rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def usage_table(on_sm80: list[Kernel], on_sm90: list[Kernel]) -> str:
    rows: list[list[object]] = []
    for kernel, other in zip(on_sm80, on_sm90, strict=True):
        usage = kernel.usage
        warps = [(resident_warps(card, usage), card.most_warps) for card in CARDS]
        rows.append(
            [
                label(usage.symbol),
                f"{usage.registers}, {other.usage.registers}",
                f"{usage.spills}, {other.usage.spills}",
                usage.shared,
                *(f"{resident} of {most}" for resident, most in warps),
                kernel.listing.total,
            ]
        )
    headings = ["kernel", "registers (sm_80, sm_90)", "bytes spilled", "shared bytes a block"]
    return markdown([*headings, *(f"warps, {card.name}" for card in CARDS), "instructions"], rows)


def roofline_table(kernels: list[Kernel], program: Path) -> str:
    rows: list[list[object]] = []
    for kernel in (each for each in kernels if label(each.usage.symbol).endswith("certified")):
        in_float = is_float(kernel.usage.symbol)
        real_size = 4 if in_float else 8
        bytes_moved = 2 * 36 * real_size + SECTOR_BYTES
        for noise in NOISES:
            iterations = warp_iterations(program, noise, in_float)
            mix = kernel.listing.plus(max(iterations - 2, 0), kernel.longest_loop)
            rows.append(
                [
                    "float" if in_float else "double",
                    f"{noise:g}",
                    f"{iterations:g}",
                    bytes_moved,
                    f"{mix.total:.0f} ({mix.arithmetic:.0f}, {mix.shared:.0f})",
                    *(roof(card, mix, real_size, bytes_moved) for card in CARDS),
                ]
            )
    headings = ["precision", "noise", "steps", "bytes", "instructions (arithmetic, shared)"]
    return markdown([*headings, *(f"{card.name}, estimated" for card in CARDS)], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a build with the CUDA module and the CLI")
    build: Path = parser.parse_args().build
    files = [build / "src_cuda" / "raygem_cuda.nvcc" / name for name in ("common.ptx", "rare.ptx")]
    on_sm80 = [kernel for ptx in files for kernel in read_kernels(ptx, "sm_80")]
    on_sm90 = [kernel for ptx in files for kernel in read_kernels(ptx, "sm_90")]
    tables = {
        "usage": usage_table(on_sm80, on_sm90),
        "roofline": roofline_table(on_sm80, build / "bin" / "raygem"),
    }
    text = MANUAL.read_text(encoding="utf-8")
    for name, table in tables.items():
        before, opening, rest = text.partition(f"<!-- kernels: {name} -->\n")
        text = before + opening + table + rest[rest.index("<!-- end kernels -->") :]
        print(table)
    MANUAL.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
