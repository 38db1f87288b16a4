"""Programs that were written against release 1.0.0 still work."""

import abi
import command_facts
import guard
from locations import BUILD, SOURCE

EXAMPLES = abi.RELEASE / "examples"


def test_the_abi_has_only_grown():
    report = abi.breaks(SOURCE / "include", BUILD / "lib/libraygem.so")
    assert not report, report


def test_the_command_keeps_its_flags_and_output():
    assert guard.broken_facts("command.txt", command_facts.facts(BUILD / "bin/raygem")) == []


def test_python_keeps_its_names_and_keywords():
    assert guard.broken_facts("python.txt", guard.python_facts(BUILD / "python")) == []


def test_the_python_example_finds_its_pose():
    lines = guard.python_output(BUILD / "python", EXAMPLES / "rig_pose.py").splitlines()
    (errors,) = [words[2:] for words in map(str.split, lines) if words[:2] == ["exact", "raygem"]]
    assert max(map(float, errors)) < 1e-4


def test_the_cuda_example_compiles():
    includes = [f"-I{SOURCE}/include", f"-I{SOURCE}/tests/emulator/include"]
    flags = ["-std=c++17", "-fsyntax-only", "-includecuda_runtime.h", "-xc++"]
    assert abi.output_of("g++", *includes, *flags, EXAMPLES / "own_kernel.cu") == ""
