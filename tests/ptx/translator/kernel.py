"""One entry as a flat list of instructions over numbered slots, with its calls expanded."""

import re
from collections import ChainMap
from dataclasses import dataclass, field

from .source import PtxError, declaration, literal

# The executor fills the first slots in this order.
SPECIAL = [
    *(f"%{name}.{axis}" for name in ("tid", "ntid", "ctaid", "nctaid") for axis in "xyz"),
    *("%laneid", "%lanemask_lt", "_", "carry"),
]
GAP = 4096  # unmapped bytes between variables

STATEMENT = re.compile(r"\s*(?:([{}])|([\w$]+):(?!:)|\.loc\s[^\n]*|([^;]+);)")
INSTRUCTION = re.compile(r"(?:@(!?)(\S+)\s+)?(\S+)\s*(.*)", re.DOTALL)
OPERAND = re.compile(r"\{.*?\}|\[.*?\]|[^,\s]+", re.DOTALL)
PART = re.compile(r"[^{},|!\s]+")
CALL = re.compile(r"(?:\((.*?)\)\s*,)?\s*([\w$%]+)\s*(?:,\s*\((.*?)\))?", re.DOTALL)


@dataclass(frozen=True)
class Variable:
    space: str
    address: int
    size: int
    contents: bytes = b""


@dataclass
class Instruction:
    """`shape` has a letter a slot: r a value, ! and - a negated one, | a second destination, v an
    element of a vector, [ the base of an address and + its offset."""

    opcode: str
    line: int
    shape: str = ""
    slots: list = field(default_factory=list)
    guard: int = -1
    wanted: bool = True
    label: object = None  # of the target


class Kernel:
    def __init__(self, module, name):
        self.module, self.name = module, name
        self.code, self.places, self.constants = [], {}, {}
        self.slots = {special: slot for slot, special in enumerate(SPECIAL)}
        self.variables, self.statics, self.top = [], {}, GAP
        self.parameters, end = {}, 0
        for each in module.functions[name].parameters:
            offset = -(-end // each.alignment) * each.alignment
            self.parameters[each.name] = Variable("param", offset, each.size)
            end = offset + each.size
        self.expand(name, self.parameters, ())
        self.code.append(Instruction("exit", 0))
        self.targets = {i: self.places[op.label] for i, op in enumerate(self.code) if op.label}
        bound = re.search(r"\.(?:max|req)ntid\s+(\d+)", module.functions[name].directives)
        self.most_threads = int(bound[1]) if bound else 1024

    def allocate(self, space, declared):
        if declared.size == 0:
            raise PtxError(f"{declared.name} has no size")
        self.variables.append(Variable(space, self.top, declared.size, declared.contents))
        self.top += -(-declared.size // GAP) * GAP + GAP
        return self.variables[-1]

    def static(self, key, declared):
        """A variable that all calls of its function share."""
        if key not in self.statics:
            self.statics[key] = self.allocate(declared.space, declared)
        return self.statics[key]

    def slot(self, key):
        return self.slots.setdefault(key, len(self.slots))

    def constant(self, bits):
        self.constants[self.slot(bits)] = bits
        return self.slot(bits)

    def lookup(self, name, scope):
        for names in scope.maps:
            if name in names:
                return names[name]
        declared = self.module.variables.get(name)
        return declared and self.static(name, declared)

    def value(self, text, scope, type_name="b64"):
        if (found := self.lookup(text, scope)) is not None:
            return self.constant(found.address) if isinstance(found, Variable) else self.slot(found)
        if text in SPECIAL:
            return self.slots[text]
        if (bits := literal(text, type_name)) is None:
            raise PtxError(f"unknown operand {text}")
        return self.constant(bits)

    def declare(self, function_name, text, scope):
        if text.startswith(".reg"):
            for register, count in re.findall(r"(?<![.\w])([%\w$]+)(?:<(\d+)>)?", text):
                names = [f"{register}{i}" for i in range(int(count))] if count else [register]
                scope.maps[0].update({name: object() for name in names})
        elif (declared := declaration(text)).space == "shared":
            scope[declared.name] = self.static((function_name, declared.name), declared)
        else:  # the arguments of calls live in local memory too
            scope[declared.name] = self.allocate("local", declared)

    def statements(self, name, arguments):
        """(scope, text, line) of each instruction, and (label, None, line) of each label."""
        function = self.module.functions[name]
        if STATEMENT.sub("", function.body).strip():
            raise PtxError(f"cannot parse {name}")
        scope, line, counted = ChainMap(dict(arguments)), function.line, 0
        for found in STATEMENT.finditer(function.body):
            brace, label, text = found.groups()
            line += function.body.count("\n", counted, found.end())
            counted = found.end()
            if brace:
                scope = scope.new_child() if brace == "{" else scope.parents
            elif label:
                scope[label] = object()
                yield scope[label], None, line
            elif text and text.startswith((".reg", ".local", ".shared", ".param")):
                self.declare(name, text, scope)
            elif text and not text.startswith(".pragma"):
                yield scope, text, line

    def expand(self, name, arguments, callers):
        end = object()
        # All labels must be known before the first branch is read.
        for scope, text, line in list(self.statements(name, arguments)):
            if text is None:
                self.places[scope] = len(self.code)
                continue
            try:
                self.translate(text, scope, line, (*callers, name), end)
            except PtxError as error:
                raise PtxError(f"line {line}: {error}") from None
        self.places[end] = len(self.code)

    def call(self, op, operands, scope, callers):
        results, callee, given = CALL.match(operands).groups("")
        if callee not in self.module.functions or callee in callers:
            raise PtxError(f"cannot call {callee}: it is external, indirect or recursive")
        function, after = self.module.functions[callee], object()
        if op.guard >= 0:
            skip = Instruction("bra", op.line, guard=op.guard, wanted=not op.wanted, label=after)
            self.code.append(skip)
        formal = [each.name for each in function.results + function.parameters]
        actual = [scope[each] for each in re.findall(r"[\w$%]+", f"{results} {given}")]
        self.expand(callee, dict(zip(formal, actual, strict=True)), callers)
        self.places[after] = len(self.code)

    def add_operand(self, op, operand, scope):
        if operand[0] == "[":
            base, _, offset = operand[1:-1].replace(" ", "").partition("+")
            if getattr(self.lookup(base, scope), "space", None) == "local":
                op.opcode = op.opcode.replace(".param", ".local")
            op.shape += "[+"
            op.slots += [self.value(base, scope), self.value(offset or "0", scope)]
            return
        parts = PART.findall(operand)
        if operand[0] == "{":
            op.shape += "v" * len(parts)
        else:
            op.shape += "r|" if "|" in operand else "!" if operand[0] == "!" else "r"
        op.slots += [self.value(part, scope, op.opcode.rpartition(".")[2]) for part in parts]

    def translate(self, text, scope, line, callers, end):
        negated, guard, opcode, operands = INSTRUCTION.fullmatch(text).groups()
        op = Instruction(opcode, line, wanted=not negated)
        if guard:
            op.guard = self.value(guard, scope)
        name = opcode.partition(".")[0]
        if name == "call":
            self.call(op, operands, scope, callers)
            return
        if name == "bra":
            op.label = scope[operands.strip()]
        elif name == "ret" and len(callers) > 1:
            op.opcode, op.label = "bra", end
        else:
            for operand in OPERAND.findall(operands):
                self.add_operand(op, operand, scope)
        self.code.append(op)
