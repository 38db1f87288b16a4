"""Compares raygem's robust pose with PoseLib, pycolmap and OpenGV, and prints CSV."""

import argparse
import csv
import sys
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np
from accuracy import accuracy_rows
from methods import Method, load_opengv, with_poselib, with_pycolmap, with_raygem
from problems import real_sets, simulated_sets
from scaling import scaling_row


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="a build with the benchmarks")
    parser.add_argument("--table", choices=("accuracy", "scaling"), default="accuracy")
    parser.add_argument("--data", type=Path, help="a folder of real measurements")
    parser.add_argument("--seed", type=int, default=0, help="of the simulated problems")
    parser.add_argument("--quick", action="store_true", help="too few problems to mean much")
    return parser.parse_args()


def measure(arguments: argparse.Namespace) -> Iterator[dict[str, object]]:
    random = np.random.default_rng(arguments.seed)
    if arguments.table == "scaling":
        for row_count in (500, 5000) if arguments.quick else (500, 5000, 50000):
            yield scaling_row(arguments.build, row_count, random)
        return
    methods: dict[str, Method] = {
        "raygem": with_raygem,
        "poselib": with_poselib,
        "pycolmap": with_pycolmap,
        "opengv": load_opengv(arguments.build),
    }
    count, budget_seconds = (3, 0.05) if arguments.quick else (50, 2.5)
    real = real_sets(arguments.data, count, random) if arguments.data else ()
    for cases in chain(simulated_sets(count, random), real):
        print(f"pose: {cases.name}, {cases.wrong_percent}% made wrong", file=sys.stderr)
        yield from accuracy_rows(cases, methods, budget_seconds)


def main() -> None:
    rows = list(measure(parse_arguments()))
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(rows[0])
    for row in rows:
        writer.writerow(f"{x:.5g}" if isinstance(x, float) else x for x in row.values())


if __name__ == "__main__":
    main()
