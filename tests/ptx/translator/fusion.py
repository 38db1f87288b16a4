"""ptxas may fuse a product with a sum if neither names a rounding. This does so within blocks."""

import random
import re
from collections import Counter
from dataclasses import dataclass, replace

from .kernel import Instruction

FUSABLE = re.compile(r"(add|sub|mul)((?:\.ftz)?\.f(?:32|64))")


@dataclass(frozen=True)
class Product:
    factors: tuple
    place: int
    suffix: str


def fused(kernel, at_random):
    """Fuses each product that has one use or, at random, most of them all. A product that is no
    longer needed becomes a `nop`, so that every instruction keeps its place."""
    code, generator = list(kernel.code), random.Random(0)
    mentions = Counter(slot for op in code for slot in op.slots)
    labelled, products = set(kernel.places.values()), {}
    for place, op in enumerate(kernel.code):
        if place in labelled:
            products = {}
        form = FUSABLE.fullmatch(op.opcode)
        sides = [
            side
            for side in ((1, 2) if form and form[1] != "mul" else ())
            if (product := products.get(op.slots[side]))
            and product.suffix == form[2]
            and (at_random or mentions[op.slots[side]] == 2)
        ]
        if sides and (not at_random or generator.random() < 0.75):
            side = generator.choice(sides) if at_random else sides[0]
            product = products[op.slots[side]]
            mentions.update(product.factors)
            mentions[op.slots[side]] -= 1
            if mentions[op.slots[side]] == 1:
                code[product.place] = Instruction("nop", code[product.place].line)
                mentions.subtract(product.factors)
            code[place] = replace(
                op,
                opcode="fma.rn" + form[2],
                shape="rrrr" if form[1] == "add" else "rrr-" if side == 1 else "r-rr",
                slots=[op.slots[0], *product.factors, op.slots[3 - side]],
            )
        if products:
            written = set(op.slots[:1] if form else op.slots)
            products = {
                slot: product
                for slot, product in products.items()
                if written.isdisjoint((slot, *product.factors))
            }
        if form and form[1] == "mul" and op.guard < 0 and op.slots[0] not in op.slots[1:]:
            products[op.slots[0]] = Product(tuple(op.slots[1:]), place, form[2])
    return code
