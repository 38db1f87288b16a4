"""Writes FILE.ptx as C, with its instructions in a binary file beside that."""

import argparse
import sys
import zlib
from array import array
from pathlib import Path

from .fusion import fused
from .kernel import Kernel
from .meaning import meaning_of
from .order import ranks
from .source import SPACES, Module, PtxError

MOST_OPERANDS = 6
WORDS_PER_INSTRUCTION = 9 + MOST_OPERANDS


def initialiser(rows):
    """C has no empty arrays, so there is always a last row of zeros."""
    return "{" + "".join(f"{{{', '.join(map(str, row))}}}, " for row in rows) + "{0}}"


def quoted(contents):
    return '"' + "".join(f"\\x{byte:02x}" for byte in contents) + '"'


class Program:
    def __init__(self):
        self.handlers, self.words, self.kernels = {}, array("i"), []

    def add_code(self, code, targets, rank):
        first = len(self.words) // WORDS_PER_INSTRUCTION
        for place, op in enumerate(code):
            try:
                meaning = meaning_of(op.opcode, op.shape)
            except PtxError as error:
                raise PtxError(f"line {op.line}: {error}") from None
            if len(op.slots) > MOST_OPERANDS:
                raise PtxError(f"line {op.line}: too many operands")
            handler = self.handlers.setdefault(meaning.body, len(self.handlers))
            self.words.extend((meaning.kind, meaning.unit, handler, op.guard, op.wanted))
            self.words.extend((targets.get(place, 0), rank.get(place, 0), op.line))
            self.words.append(op.slots[-1] if op.slots else 0)
            self.words.extend(op.slots + [0] * (MOST_OPERANDS - len(op.slots)))
        return f"code + {first}"

    def add(self, kernel):
        rank = ranks(kernel.code, kernel.targets)
        fusions = (kernel.code, fused(kernel, at_random=False), fused(kernel, at_random=True))
        starts = [self.add_code(code, kernel.targets, rank) for code in fusions]
        variables = [
            (SPACES.index(each.space), each.address, each.size, len(each.contents), contents)
            for each in (*kernel.parameters.values(), *kernel.variables)
            for contents in [quoted(each.contents)]
        ]
        constants = [(slot, f"{bits}u") for slot, bits in kernel.constants.items()]
        self.kernels.append(
            f'{{"{kernel.name}", handlers, {{{", ".join(starts)}}}, {len(kernel.code)}, '
            f"{len(kernel.slots)}, {kernel.most_threads},\n"
            f" (const ptx_variable[]){initialiser(variables)}, {len(variables)},\n"
            f" (const ptx_constant[]){initialiser(constants)}, {len(constants)}}},"
        )

    def lines(self, binary):
        yield '#include "handlers.h"'
        for body, number in self.handlers.items():
            yield f"static void h{number}(ptx_warp *w, const s32 *o, u32 m) {{ {body} }}"
        names = ", ".join(f"h{number}" for number in self.handlers.values())
        yield f"static ptx_handler *const handlers[] = {{{names}}};"
        yield f'PTX_CODE_FROM("{binary}");'
        yield "static ptx_kernel kernels[] = {"
        yield from self.kernels
        yield "};"
        yield "PTX_REGISTER(kernels)"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ptx", type=Path)
    parser.add_argument("output", type=Path)
    arguments = parser.parse_args()
    program = Program()
    try:
        module = Module(arguments.ptx.read_text(encoding="utf-8"))
        for name in module.entries:
            program.add(Kernel(module, name))
    except PtxError as error:
        sys.exit(f"{arguments.ptx}: {error}")
    binary = arguments.output.resolve().with_suffix(".bin")
    binary.write_bytes(program.words.tobytes())
    # The checksum makes the C file change whenever the binary does, for compiler caches.
    lines = [f"const int checksum_{arguments.ptx.stem} = {zlib.crc32(program.words) >> 1};"]
    lines += program.lines(binary)
    arguments.output.write_text("\n".join(lines) + "\n", encoding="utf-8")


main()
