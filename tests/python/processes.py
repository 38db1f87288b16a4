"""Runs code in an interpreter of its own, for what must not touch pytest's process."""

import os
import subprocess
import sys
import textwrap

PATIENCE_S = 300  # only a hang takes this long


def run(command, **keywords):
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_S, **keywords)
    assert done.returncode == 0, f"{command} gave {done.returncode}:\n{done.stdout}{done.stderr}"
    return done.stdout


def run_python(code, **environment):
    return run([sys.executable, "-c", textwrap.dedent(code)], env=os.environ | environment)
