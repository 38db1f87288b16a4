"""The command line of bench/run."""

import argparse
import importlib
import json
import os
import shutil
import sys
import time
from pathlib import Path
from types import ModuleType

from . import machine, parts, publishing
from .running import ROOT, BenchmarkError, Run, execute, require, say


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bench/run",
        description="Installs the peers, builds, and runs the benchmarks. For each part the output "
        "folder gets PART.csv, PART.json (the machine), and plots; summary.md has all tables.",
        allow_abbrev=False,
    )
    option = parser.add_argument
    option("parts", nargs="*", metavar="PART", help=f"{', '.join(parts.NAMES)} (default: all)")
    effort = parser.add_mutually_exclusive_group().add_argument
    effort("--quick", action="store_true", help="a small run that shows only that all still works")
    effort("--thorough", action="store_true", help="also what takes the slow peers many minutes")
    option("--data", type=Path, metavar="DIR", help="also use the real measurements in this folder")
    option("--output", type=Path, metavar="DIR", help="default: results in the build folder")
    option("--build", type=Path, metavar="DIR", help="default: build-bench")
    option("--no-setup", action="store_true", help="install nothing")
    option("--report-only", action="store_true", help="redo plots and tables from the saved CSV")
    option("--update-docs", action="store_true", help="refresh the tables and plots in docs/")
    arguments = parser.parse_intermixed_args()
    if unknown := [name for name in arguments.parts if name not in parts.NAMES]:
        parser.error(f"no part is named {unknown[0]}: choose from {', '.join(parts.NAMES)}")
    if arguments.data and not arguments.data.is_dir():
        parser.error(f"--data: {arguments.data} is not a folder")
    return arguments


def load_part(name: str) -> ModuleType:
    """Imported late: the parts need packages that the set-up installs."""
    importlib.invalidate_caches()
    return importlib.import_module(f"{parts.__name__}.{name}")


def configure(folder: Path, names: list[str]) -> None:
    targets = [target for name in names for target in load_part(name).TARGETS]
    settings = ["-DRAYGEM_BENCH=ON", "-DCMAKE_BUILD_TYPE=Release"]
    if "raygem_python" in targets:
        settings += ["-DRAYGEM_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}"]
    is_new = not (folder / "CMakeCache.txt").exists()
    if load_part("gpu").CAN_RUN:
        settings += ["-DRAYGEM_CUDA=ON"]
    elif is_new:
        settings += ["-DRAYGEM_CUDA=OFF"]
    if is_new and shutil.which("ninja"):
        settings += ["-GNinja"]
    execute("cmake", "-S", ROOT, "-B", folder, *settings, capture=False)


def build(folder: Path, name: str) -> None:
    targets = ["raygem", *load_part(name).TARGETS]
    jobs = str(len(os.sched_getaffinity(0)))
    execute("cmake", "--build", folder, "--parallel", jobs, "--target", *targets, capture=False)


def measure(run: Run, name: str) -> None:
    """A part's record is written last, so only finished parts are ever reported."""
    record = run.output / f"{name}.json"
    record.unlink(missing_ok=True)
    build(run.build, name)
    facts = machine.describe(run)
    say(f"measuring {name}")
    start = time.monotonic()
    load_part(name).measure(run)
    facts["effort"] = "quick" if run.quick else "thorough" if run.thorough else "full"
    facts["seconds"] = f"{time.monotonic() - start:.0f}"
    record.write_text(json.dumps(facts, indent=2) + "\n", encoding="utf-8")
    say(f"{name} took {facts['seconds']} s")


def measure_all(run: Run, names: list[str]) -> list[str]:
    """Returns what went wrong. One broken part does not stop the others."""
    run.output.mkdir(parents=True, exist_ok=True)
    failures = []
    for name in names:
        try:
            measure(run, name)
        except BenchmarkError as error:
            failures.append(f"{name}: {error}")
    return failures


def report(folder: Path, names: list[str], update_docs: bool) -> None:
    """summary.md covers every finished part in the folder; only the named ones are printed."""
    records = {
        name: json.loads(path.read_text(encoding="utf-8"))
        for name in parts.NAMES
        if (path := folder / f"{name}.json").exists()
    }
    chosen = [name for name in names if name in records]
    require(chosen, f"{folder} holds no results of {', '.join(names)}")
    tables = {name: load_part(name).report(folder) for name in records}
    overview = {"machine": machine.table(records[chosen[0]])}
    if set(parts.IN_HEADLINE) <= set(chosen):
        overview |= load_part("headline").report(folder)

    def of(some: list[str]) -> dict[str, str]:
        return overview | {title: text for name in some for title, text in tables[name].items()}

    def as_page(some: list[str]) -> str:
        return "\n".join(f"## {title}\n\n{text}" for title, text in of(some).items())

    (folder / "summary.md").write_text(as_page(list(records)), encoding="utf-8")
    print(as_page(chosen), flush=True)
    say(f"results are in {folder}")
    if update_docs:
        quick = [name for name in chosen if records[name]["effort"] == "quick"]
        require(not quick, f"the docs take no figures from --quick runs: {', '.join(quick)}")
        plots = [plot for name in chosen for plot in folder.glob(f"{name}*.png")]
        publishing.update_docs(ROOT, of(chosen), plots)


def main() -> int:
    arguments = parse_arguments()
    names = [name for name in parts.NAMES if name in (arguments.parts or parts.NAMES)]
    folder = (arguments.build or ROOT / "build-bench").resolve()
    output = (arguments.output or folder / "results").resolve()
    run = Run(folder, output, arguments.data, arguments.quick, arguments.thorough)
    failures = []
    try:
        if not arguments.report_only:
            if not arguments.no_setup:
                execute(ROOT / "scripts" / "setup", "bench", capture=False)
            configure(run.build, names)
            failures = measure_all(run, names)
        report(run.output, names, arguments.update_docs)
    except (BenchmarkError, OSError) as error:
        failures.append(str(error))
    except ModuleNotFoundError as error:
        failures.append(f"{error}: `scripts/setup bench` installs it")
    for failure in failures:
        say(f"error: {failure}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
