"""How often each estimator is wrong without saying so."""

import sys
import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
from families import FAMILIES, Family, Verdict, judge
from methods import Method
from problems import Problem, read_set, set_folders

LEAST_REAL_SHIFT = 0.02  # 2 cm, since some real rigs stand still


def _reordered(problems: list[Problem], random: np.random.Generator) -> Problem:
    """Another order of the rows makes every estimator draw other samples."""
    problem = problems[random.integers(len(problems))]
    return replace(problem, rows=random.permutation(problem.rows))


def _verdicts(
    method: Method, family: Family, problems: Iterator[Problem], budget_s: float, least_shift: float
) -> list[Verdict]:
    verdicts = []
    deadline = time.process_time() + budget_s
    for problem in problems:
        if time.process_time() > deadline or not (trial := method(problem)):
            break
        verdicts.append(judge(problem, family, trial.read(trial.call()), least_shift))
    return verdicts


def trust_rows(
    methods: Mapping[str, Method], data: Path | None, seed: int, count: int, budget_s: float
) -> Iterator[dict[str, object]]:
    """A method that uses up its budget on a family stops early: see the column `problems`."""
    families = [(name, "simulated", family) for name, family in FAMILIES.items()]
    for folder in set_folders(data / "rigs") if data else ():
        families.append((folder.name, "real", Family(partial(_reordered, read_set(folder, count)))))
    for name, source, family in families:
        print(f"trust: {name}", file=sys.stderr)
        for method_name, method in methods.items():
            problems = islice(family.problems(seed), count)
            least_shift = LEAST_REAL_SHIFT if source == "real" else 0
            if verdicts := _verdicts(method, family, problems, budget_s, least_shift):
                yield {
                    "family": name,
                    "source": source,
                    "method": method_name,
                    "problems": len(verdicts),
                    "wrong": sum(each.is_wrong for each in verdicts),
                    "misleading": sum(each.is_misleading for each in verdicts),
                    "useful": sum(each.is_useful for each in verdicts),
                }
