#!/usr/bin/env python3
"""Fails if a common-route kernel spills or has a stack frame, or a float kernel uses doubles."""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

CHECKED_ARCHITECTURES = ("sm_80", "sm_90")
COMMON_KERNEL = "correct_common_kernel"
COMMON_KERNEL_COUNT = 8  # two precisions, two methods, up to scale or not


@dataclass(frozen=True)
class Usage:
    """What `ptxas -v` says of one kernel. Sizes are in bytes; `shared` is a block's."""

    symbol: str
    registers: int
    stack: int
    spills: int
    shared: int


def is_float(symbol: str) -> bool:
    return "_kernelIf" in symbol


def label(symbol: str) -> str:
    """A short name for a mangled one, such as "float, descent, up to scale"."""
    words = ["float" if is_float(symbol) else "double"]
    if variant := re.search(r"raygem_method(\d)ELb(\d)", symbol):
        words.append(("certified", "descent")[int(variant[1])])
        words += ["up to scale"] * int(variant[2])
    elif name := re.search(r"\d([a-z_]+)_kernel", symbol):
        words.append(name[1].removeprefix("correct_").replace("_", " "))
    return ", ".join(words)


def number_before(unit: str, text: str) -> int:
    found = re.search(rf"(\d+) {unit}", text)
    if found is None:
        raise SystemExit(f"ptxas did not report {unit}:\n{text}")
    return int(found[1])


def assemble(nvcc: str, ptx: Path, architecture: str, cubin: Path) -> list[Usage]:
    ptxas = Path(shutil.which(nvcc) or nvcc).resolve().with_name("ptxas")
    command = [str(ptxas), "-v", f"-arch={architecture}", str(ptx), "-o", str(cubin)]
    log = subprocess.run(command, check=True, capture_output=True, text=True).stderr
    return [
        Usage(
            symbol=report.split("'")[0],
            registers=number_before("registers", report),
            stack=number_before("bytes stack frame", report),
            spills=number_before("bytes spill stores", report),
            shared=number_before("bytes smem", report) if "smem" in report else 0,
        )
        for report in log.split("Compiling entry function '")[1:]
    ]


def kernels_in(ptx: Path) -> dict[str, str]:
    """Each kernel's symbol, and the text from there to the next kernel."""
    texts = ptx.read_text().split(".entry ")[1:]
    return {text.split("(")[0]: text for text in texts}


def faults_in_ptx(files: list[Path]) -> Iterator[str]:
    kernels = {symbol: text for ptx in files for symbol, text in kernels_in(ptx).items()}
    found = sum(COMMON_KERNEL in symbol for symbol in kernels)
    if found != COMMON_KERNEL_COUNT:
        yield f"found {found} of {COMMON_KERNEL_COUNT} common-route kernels"
    for symbol, text in kernels.items():
        # A call could hide one.
        if is_float(symbol) and (line := re.search(r"^\s*(\S+\.f64|call)\b.*", text, re.MULTILINE)):
            yield f"{label(symbol)}: a double instruction or a call: {' '.join(line[0].split())}"


def faults_in_machine_code(nvcc: str, ptx: Path) -> Iterator[str]:
    for architecture in CHECKED_ARCHITECTURES:
        with tempfile.TemporaryDirectory() as folder:
            usages = assemble(nvcc, ptx, architecture, Path(folder, "kernels.cubin"))
        for usage in usages:
            name = f"{architecture} {label(usage.symbol)}"
            print(f"{name}: {usage.registers} registers")
            if usage.stack or usage.spills:
                yield f"{name}: a {usage.stack}-byte stack frame, {usage.spills} bytes spilled"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of PTX: BUILD/src_cuda/raygem_cuda.nvcc")
    parser.add_argument("--nvcc", default="nvcc", help="the compiler, beside which ptxas lies")
    arguments = parser.parse_args()
    files = sorted(arguments.folder.glob("*.ptx"))
    faults = list(faults_in_ptx(files))
    for ptx in files:
        if COMMON_KERNEL in ptx.read_text():
            faults += faults_in_machine_code(arguments.nvcc, ptx)
    for fault in faults:
        print(f"error: {fault}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
