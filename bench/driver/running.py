"""The settings of a run, and the programs that it starts."""

import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class BenchmarkError(Exception):
    """A benchmark could not run, or what it found shows that something is broken."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise BenchmarkError(message)


def say(message: str) -> None:
    print(f"bench: {message}", file=sys.stderr, flush=True)


def execute(
    *command: str | Path,
    feed: bytes = b"",
    capture: bool = True,
) -> str:
    """Runs a program to its end and returns its output. Its messages pass through."""
    words = [str(word) for word in command]
    try:
        done = subprocess.run(
            words,
            input=feed or None,
            stdout=subprocess.PIPE if capture else sys.stderr,
            check=False,
        )
    except OSError as error:
        raise BenchmarkError(f"cannot run {words[0]}: {error.strerror}") from error
    require(done.returncode == 0, f"`{shlex.join(words)}` ended with status {done.returncode}")
    return done.stdout.decode() if capture else ""


@dataclass(frozen=True)
class Run:
    build: Path
    output: Path
    data: Path | None
    quick: bool
    thorough: bool

    def program(self, name: str) -> Path:
        return self.build / "bin" / name

    def script(self, path: str) -> list[str]:
        """The command for a script in bench/, which then imports the raygem of this build."""
        search_path = f"PYTHONPATH={self.build / 'python'}"
        return ["env", search_path, sys.executable, str(ROOT / "bench" / path)]

    @property
    def quick_flag(self) -> list[str]:
        return ["--quick"] if self.quick else []
