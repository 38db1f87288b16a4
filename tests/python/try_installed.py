"""Tries an installed package and its command. The argument says if it has CUDA: ON or OFF."""

import subprocess
import sys
from importlib import metadata
from pathlib import Path

import numpy as np

import raygem

prefix, package = Path(sys.prefix).resolve(), Path(raygem.__file__).resolve().parent
with_cuda = sys.argv[1] == "ON"


def command(*arguments):
    return subprocess.check_output([prefix / "bin/raygem", *arguments], text=True, env={})


assert package.is_relative_to(prefix), package
assert (package / "py.typed").exists()
assert (package / "_native.pyi").exists()
assert metadata.version("raygem") == raygem.__version__
assert raygem.__version__ in command("--version")
assert (package / "colmap/_verify.py").exists()
assert "verify" in subprocess.check_output([prefix / "bin/raygem-colmap", "--help"], text=True)

a = np.random.default_rng(0).normal(size=(1000, 6, 6))
result = raygem.correct(a)
assert result.certified.all()
np.save("in.npy", a)
command("correct", "in.npy", "-o", "out.npy")
assert np.array_equal(np.load("out.npy"), result.matrix)
assert raygem.relative_pose([], threshold_rad=0.01).status == "too_few_rows"

# Python and the command each find the CUDA module if it is there, with or without a driver.
info = raygem.info()
assert (package / "lib/libraygem_cuda.so").exists() == with_cuda
assert (info.cuda_available or "driver" in info.cuda or "device" in info.cuda) == with_cuda, info
assert info.cuda[:30] in command("info"), info
loaded = [line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines()]
ours = {Path(path) for path in loaded if "libraygem" in path}
assert {path.parent for path in ours} == {package / "lib"}, ours
print(info)
