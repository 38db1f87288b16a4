"""What an instruction does, as C, and which unit of a device does it."""

import functools
from dataclasses import dataclass

from . import control, integers, moves, reals
from .form import Form
from .source import PtxError

# As in executor/executor.h.
FREE, OTHER, FLOAT, DOUBLE, FLOAT_DIVISION, DOUBLE_DIVISION, LOCAL = range(7)


@dataclass(frozen=True)
class Meaning:
    kind: int
    unit: int
    body: str


def unit_of(form):
    # ptxas folds these into the operands of other instructions.
    if form.name in ("nop", "mov", "cvta") or form.opcode.startswith("ld.param"):
        return FREE
    if form.name in ("ld", "st"):
        return LOCAL if ".local" in form.opcode else OTHER
    if not form.is_real:
        return OTHER
    if form.name in ("neg", "abs"):
        return FREE
    if form.name in ("div", "rcp", "sqrt", "rsqrt"):
        return FLOAT_DIVISION if form.type == "f32" else DOUBLE_DIVISION
    if form.type == "f32":
        return FLOAT if form.name in ("add", "sub", "mul", "fma", "mad") else OTHER
    return OTHER if form.name == "selp" else DOUBLE


@functools.cache
def meaning_of(opcode, shape):
    for module in (control, moves, reals, integers):
        for interpret in module.MEANINGS:
            form = Form(opcode, shape)
            text = interpret(form)
            if text is not None and not form.modifiers:
                operands = "".join(f"OPERAND({i}); " for i in range(len(shape)))
                body = f"{operands}{form.before} EACH(m) {{ {text} }} {form.after}"
                return Meaning(form.kind, unit_of(form), body)
    raise PtxError(f"unknown instruction {opcode}")
