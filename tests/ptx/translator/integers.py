"""The meaning of integer instructions."""

import re

from .kernel import SPECIAL
from .source import C_TYPES, width_of

# Over the sources a, b, c and e. N is the width, T the type and W one twice as wide.
OPERATIONS = {
    "add": "(u64)a + b",
    "sub": "(u64)a - b",
    "neg": "-(u64)a",
    "abs": "a < 0 ? -(u64)a : a",
    "mul.lo": "(u64)a * b",
    "mul.hi": "(W)a * b >> N",
    "mul.wide": "(W)a * b",
    "mad.lo": "(u64)a * b + c",
    "mad.hi": "((W)a * b >> N) + c",
    "mad.wide": "(W)a * b + c",
    "div": "b ? (W)a / b : -1",
    "rem": "b ? (W)a % b : -1",
    "min": "a < b ? a : b",
    "max": "a > b ? a : b",
    "and": "a & b",
    "or": "a | b",
    "xor": "a ^ b",
    "not": "~a",
    "shl": "b < N ? (u64)a << b : 0",
    "shr": "(W)a >> (b < N ? b : N)",
    "brev": "reversed(a, N)",
    "popc": "__builtin_popcountl(a)",
    "clz": "a ? __builtin_clzl(a) - 64 + N : N",
    "bfind": "(a = a < 0 ? ~a : a) ? 63 - __builtin_clzl(a) : -1",
    "bfind.shiftamt": "(a = a < 0 ? ~a : a) ? __builtin_clzl(a) - 64 + N : -1",
    "bfe": "bit_field(a, b & 255, c & 255, N, (T)-1 < 0)",
    "bfi": "(c &= 255) >= N ? b : b ^ ((b ^ (u64)a << c) & ones(e & 255) << c)",
    "prmt": "permuted((u64)b << 32 | a, c)",
    "shf.l.wrap": "((u64)b << 32 | a) << (c & 31) >> 32",
    "shf.r.wrap": "((u64)b << 32 | a) >> (c & 31)",
    "shf.l.clamp": "((u64)b << 32 | a) << (c < 32 ? c : 32) >> 32",
    "shf.r.clamp": "((u64)b << 32 | a) >> (c < 32 ? c : 32)",
}
CARRY = f"w->registers[{SPECIAL.index('carry')} * 32 + l]"


def with_carry(form):
    takes_carry = form.name in ("addc", "subc", "madc")
    if form.is_real or not (takes_carry or "cc" in form.modifiers):
        return None
    bits = width_of(form.type)
    terms = [f"(u{bits})a", f"(u{bits})b"]
    if form.name.startswith("mad"):
        shift = bits if form.take("lo", "hi") == "hi" else 0
        terms = [f"(u{bits})((s128)a * (u128)b >> {shift})", f"(u{bits})c"]
    terms += [f"({CARRY} & 1)"] * takes_carry
    total = (" - " if form.name.startswith("sub") else " + ").join(terms)
    text = f"{form.sources(*[form.type] * 3)}u128 d = (u128){total}; {form.put(form.type, 'd')}"
    return text + f" {CARRY} = d >> {bits} & 1;" * bool(form.take("cc"))


def arithmetic(form):
    value = OPERATIONS.get(".".join([form.name, *form.modifiers]))
    if form.is_real or not form.types or not value:
        return None
    own, bits = form.type, width_of(form.type)
    wide = f"{'s' if own[0] == 's' else 'u'}{2 * max(bits, 8)}"
    counts_bits = form.name in ("popc", "clz", "bfind")
    result = wide if "wide" in form.modifiers else "u32" if counts_bits else own
    sources = {
        "shl": (own, "u32"),
        "shr": (own, "u32"),
        "bfe": (own, "u32", "u32"),
        "bfi": (own, own, "u32", "u32"),
    }.get(form.name, (own, own, result))
    names = {"N": str(bits), "T": C_TYPES[own], "W": wide}
    form.modifiers.clear()
    return form.sources(*sources) + form.put(
        result, re.sub(r"\b[NTW]\b", lambda found: names[found[0]], value)
    )


MEANINGS = (with_carry, arithmetic)
