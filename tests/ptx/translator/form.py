"""An opcode and the shape of its operands, on their way to C. R(i) is operand i of thread l."""

from .source import C_TYPES, SPACES, width_of

# As in executor/program.h.
PLAIN, BRANCH, EXIT, WARP_BARRIER, WARP_EXCHANGE, BLOCK_BARRIER = range(6)


class Form:
    """A meaning takes each modifier that it honours. One that is left over is an error."""

    def __init__(self, opcode, shape):
        self.opcode, self.shape = opcode, shape
        self.name, *parts = opcode.split(".")
        self.types = [part for part in parts if part in C_TYPES]
        self.modifiers = [part for part in parts if part not in C_TYPES]
        self.type = self.types[-1] if self.types else "b32"
        self.is_real = self.type[0] == "f"
        self.flushes = self.take("ftz")
        self.first_source = 2 if shape[1:2] == "|" else 1
        self.kind, self.before, self.after = PLAIN, "", ""

    def take(self, *choices):
        found = next((each for each in self.modifiers if each in choices), None)
        if found:
            self.modifiers.remove(found)
        return found

    def flushed(self, value, type_name):
        return f"FLUSHED({value})" if self.flushes and type_name[0] == "f" else value

    def get(self, index, type_name):
        if type_name[0] == "f":
            value = f"{type_name}(R({index}))"
        elif type_name == "pred":
            value = f"(R({index}) & 1)"
        else:
            value = f"({C_TYPES[type_name]})R({index})"
        sign = self.shape[index] if self.shape[index] in "!-" else ""
        return sign + self.flushed(value, type_name)

    def put(self, type_name, value):
        value = self.flushed(f"({C_TYPES[type_name]})({value})", type_name)
        if type_name[0] == "f":
            value = f"bits_of_{type_name}({value})"
        return f"R(0) = {value}{' & 1' * (type_name == 'pred')};"

    def sources(self, *type_names):
        """Declares the sources as a, b, c and e."""
        indices = range(self.first_source, len(self.shape))
        return "".join(
            f"{C_TYPES[type_name]} {name} = {self.get(index, type_name)}; "
            for name, index, type_name in zip("abce", indices, type_names, strict=False)
        )

    def address(self, count, writes):
        """Declares p, which points at `count` elements."""
        base, space = self.shape.index("["), SPACES.index(self.take(*SPACES) or "generic")
        size = count * width_of(self.type) // 8
        return f"u8 *p = ptx_at(w, l, {space}, R({base}) + R({base + 1}), {size}, {int(writes)}); "
