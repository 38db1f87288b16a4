"""The functions, variables and constants in the text of a PTX file."""

import re
import struct
from dataclasses import dataclass

SPACES = ("global", "shared", "local", "const", "param", "generic")
C_TYPES = {"pred": "u8", "f32": "float", "f64": "double"} | {
    f"{kind}{bits}": f"{'s' if kind == 's' else 'u'}{bits}"
    for kind in "bus"
    for bits in (8, 16, 32, 64)
}

ITEM = re.compile(
    r"""\s*(?: \.(?:version|target|address_size|file)\b[^\n]* | \.section[^}]*\}
    | (?:\.(?:visible|weak|extern)\s+)?
      (?: \.(?P<kind>entry|func)\s* (?:\((?P<results>[^)]*)\))? \s*(?P<name>[\w$]+)\s*
          (?:\((?P<parameters>[^)]*)\))? (?P<directives>[^{;]*) (?P<opening>[{;])
        | (?P<variable>\.(?:global|const|shared)\s[^;]*); ))""",
    re.VERBOSE,
)


class PtxError(Exception):
    """PTX that the translator does not understand."""


@dataclass(frozen=True)
class Declaration:
    space: str
    name: str
    size: int
    alignment: int
    contents: bytes


@dataclass(frozen=True)
class Function:
    results: list
    parameters: list
    directives: str
    body: str
    line: int
    is_entry: bool


def width_of(type_name):
    return 1 if type_name == "pred" else int(type_name[1:])


def literal(text, type_name="b64"):
    """The bits of a constant in an instruction of that type, or None if it is no constant."""
    if re.fullmatch(r"[-+]?(0[xX][0-9a-fA-F]+|0|[1-9]\d*)U?", text):
        return int(text.rstrip("U"), 0) % 2**64
    if type_name != "f64" and re.fullmatch(r"0[fF][0-9a-fA-F]{8}", text):
        return int(text[2:], 16)
    if type_name != "f32" and re.fullmatch(r"0[dD][0-9a-fA-F]{16}", text):
        return int(text[2:], 16)
    if type_name[0] == "f" and re.fullmatch(r"-?\d+\.\d*([eE][-+]?\d+)?", text):
        packed = struct.pack("<f" if type_name == "f32" else "<d", float(text))
        return int.from_bytes(packed, "little")
    return 32 if text == "WARP_SZ" else None


def declaration(text):
    head, _, values = text.partition("=")
    found = re.search(r"([\w$%]+)\s*((?:\[\d*\])*)\s*$", head)
    words = re.findall(r"\.(\w+)", head)
    type_name = next((word for word in words if word in C_TYPES), "pred")
    numbers = [literal(value, type_name) for value in re.findall(r"[^{},\s]+", values)]
    if not found or type_name == "pred" or None in numbers:
        raise PtxError(f"unknown declaration {text}")
    element = width_of(type_name) // 8
    size = element * (2 if "v2" in words else 4 if "v4" in words else 1)
    stated = re.search(r"\.align\s+(\d+)", head)
    alignment = int(stated[1]) if stated and "ptr" not in words else size
    for length in re.findall(r"\[(\d*)\]", found[2]):
        size *= int(length or 0)
    contents = b"".join(number.to_bytes(8, "little")[:element] for number in numbers)
    space = next(word for word in words if word in SPACES)
    return Declaration(space, found[1], size, alignment, contents)


def declarations(text):
    return [declaration(each) for each in (text or "").split(",") if each.strip()]


def end_of_block(text, start):
    depth = 1
    for brace in re.compile("[{}]").finditer(text, start):
        depth += 1 if brace[0] == "{" else -1
        if depth == 0:
            return brace.end()
    raise PtxError("a function does not end")


class Module:
    def __init__(self, text):
        comments = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
        text = comments.sub(lambda found: "\n" * found[0].count("\n"), text).rstrip()
        self.functions, self.variables = {}, {}
        position = 0
        while position < len(text):
            item = ITEM.match(text, position)
            if not item:
                raise PtxError(f"cannot parse {text[position : position + 80].strip()!r}")
            position = start = item.end()
            if item["opening"] == "{":
                position = end_of_block(text, start)
                self.functions[item["name"]] = Function(
                    declarations(item["results"]),
                    declarations(item["parameters"]),
                    item["directives"],
                    text[start : position - 1],
                    text.count("\n", 0, start) + 1,
                    item["kind"] == "entry",
                )
            elif item["variable"]:
                variable = declaration(item["variable"])
                self.variables[variable.name] = variable

    @property
    def entries(self):
        return [name for name, function in self.functions.items() if function.is_entry]
