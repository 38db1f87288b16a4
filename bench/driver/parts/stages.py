"""Hypotheses and scoring on a prepared problem, against OpenGV."""

from pathlib import Path

from ..running import Run
from ..tables import Table, figure, markdown, percent
from .pose import cases, record_table

TARGETS = ("raygem_python", "bench_pose_opengv", "bench_pose_scoring")


def measure(run: Run) -> None:
    record_table(run, "stages", "stages.csv")


def solver_row(name: str, row: Table) -> list[str]:
    cells = [name.partition(",")[0]]
    for solver in ("minimal", "linear", "opengv"):
        cells += [figure(row.median(f"{solver}_us")), percent(row.median(f"{solver}_good_share"))]
    return cells


def scoring_row(name: str, row: Table) -> list[str]:
    alone = max(row.median("mixed_alone_ratio"), row.median("good_alone_ratio"))
    times = (figure(row.median(f"{poses}_ns")) for poses in ("mixed", "good", "opengv"))
    return [name, *times, figure(alone, "×")]


def report(folder: Path) -> dict[str, str]:
    sets = cases(Table.load(folder / "stages.csv")).items()
    solvers = ["set", "minimal, µs", "good", "linear, µs", "good", "OpenGV 17-point, µs", "good"]
    scoring = ["set", "a search's poses, ns", "good poses, ns", "OpenGV, ns", "one pose a call"]
    return {
        "stages-solvers": markdown(solvers, (solver_row(*case) for case in sets)),
        "stages-scoring": markdown(scoring, (scoring_row(*case) for case in sets)),
    }
