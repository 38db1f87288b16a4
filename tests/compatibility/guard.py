"""Holds a build against the facts in release/. As a script it records them from a release:

python tests/compatibility/guard.py SOURCE_DIR BUILD_DIR
"""

import os
import sys
from pathlib import Path

import abi
import command_facts


def python_output(packages, script):
    return abi.output_of(sys.executable, script, env=os.environ | {"PYTHONPATH": str(packages)})


def python_facts(packages):
    return set(python_output(packages, Path(__file__).with_name("python_facts.py")).splitlines())


def broken_facts(file_name, facts):
    """Those that no longer hold, and new demands of functions that the release had."""
    released = set((abi.RELEASE / file_name).read_text(encoding="utf-8").splitlines())
    lost = [fact for fact in released - facts if " requires " not in fact]
    demands = [
        fact
        for fact in facts - released
        if " requires " in fact and f"{fact.split()[0]} exists" in released
    ]
    return sorted(lost + demands)


def record(source, build):
    texts = {
        "libraygem.abi": abi.describe(source / "include", build / "lib/libraygem.so"),
        "command.txt": "\n".join(sorted(command_facts.facts(build / "bin/raygem"))),
        "python.txt": "\n".join(sorted(python_facts(build / "python"))),
    }
    for name, text in texts.items():
        (abi.RELEASE / name).write_text(text.rstrip() + "\n", encoding="utf-8")


if __name__ == "__main__":
    record(*(Path(argument).resolve() for argument in sys.argv[1:]))
