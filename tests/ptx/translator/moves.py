"""The meaning of instructions that move bits, between registers or through memory."""

from .source import C_TYPES, SPACES, width_of

# One thread runs at a time and memory is sequentially consistent, so these change nothing.
ORDER_AND_CACHE = (
    *("volatile", "weak", "relaxed", "acquire", "release", "acq_rel", "sc"),
    *("cta", "gl", "gpu", "sys", "nc", "ca", "cg", "cs", "lu", "cv", "wb", "wt"),
)
INTEGER_ATOMICS = {
    "add": "a + b",
    "min": "a < b ? a : b",
    "max": "a > b ? a : b",
    "and": "a & b",
    "or": "a | b",
    "exch": "b",
    "inc": "a >= b ? 0 : a + 1",
}


def through_memory(form):
    if form.name not in ("ld", "ldu", "st", "atom", "red", "membar", "fence"):
        return None
    while form.take(*ORDER_AND_CACHE):
        pass
    if form.name in ("membar", "fence"):
        return ""
    cells = f"(({C_TYPES[form.type.replace('f', 'b')]} *)p)"
    if form.name in ("atom", "red"):
        if form.is_real or not (operation := form.take(*INTEGER_ATOMICS)):
            return None
        operand = form.get(len(form.shape) - 1, form.type)
        text = f"{form.address(1, writes=True)}{C_TYPES[form.type]} a = *{cells}, b = {operand}; "
        text += f"*{cells} = {INTEGER_ATOMICS[operation]};"
        return text + " R(0) = a;" * (form.name == "atom")
    count, writes = int((form.take("v2", "v4") or "v1")[1]), form.name == "st"
    return form.address(count, writes) + "".join(
        f"{cells}[{i}] = R({2 + i}); " if writes else f"R({i}) = {cells}[{i}]; "
        for i in range(count)
    )


def of_addresses(form):
    if form.name not in ("cvta", "isspacep") or not (space := form.take(*SPACES)):
        return None
    if form.name == "isspacep":
        return f"R(0) = R(1) >> PTX_WINDOW_BITS == {SPACES.index(space)};"
    sign = "-" if form.take("to") else "+"
    return f"R(0) = R(1) {sign} ((u64){SPACES.index(space)} << PTX_WINDOW_BITS);"


def packing(form):
    if form.name != "mov" or "v" not in form.shape:
        return None
    count = len(form.shape) - 1
    bits = width_of(form.type) // count
    if form.shape[0] == "v":
        parts = (f"R({i}) = a >> {i * bits} & ones({bits}); " for i in range(count))
        return f"u64 a = R({count}); {''.join(parts)}"
    parts = (f"(R({i + 1}) & ones({bits})) << {i * bits}" for i in range(count))
    return f"R(0) = {' | '.join(parts)};"


def copying(form):
    bits = form.type.replace("f", "b")
    if form.name == "selp":
        return form.put(bits, f"{form.get(3, 'pred')} ? {form.get(1, bits)} : {form.get(2, bits)}")
    return form.put(bits, form.get(1, bits)) if form.name == "mov" else None


MEANINGS = (through_memory, of_addresses, packing, copying)
