"""Starts the `raygem` program. It stands outside the package so as not to wait for NumPy."""

import os
import signal
import sys
from importlib.util import find_spec


def main() -> None:
    package = find_spec("raygem")
    folders = package.submodule_search_locations if package else None
    for folder in folders or []:
        program = os.path.join(folder, "bin", "raygem")
        if os.path.exists(program):
            # Python ignores these two, and the program would inherit that.
            signal.signal(signal.SIGPIPE, signal.SIG_DFL)
            signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
            os.execv(program, ["raygem", *sys.argv[1:]])
    sys.exit("raygem: the program is missing from this installation: install the package again")
