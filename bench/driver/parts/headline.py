"""The few figures that the README shows, drawn from the CSV of other parts."""

from pathlib import Path

from ..tables import Array, Table, duration, figure, markdown


def correction_rows(table: Table, section: str, task: str, inputs: list[str]) -> list[list[str]]:
    widest = table.where(section=section, precision="double")
    widest = widest.where(isa=widest.rows[0]["isa"])
    return [
        [f"{task}, {name}", duration(1e-9 * rows.median("ns_per_matrix")), ratios(rows, section)]
        for name in inputs
        if (rows := widest.where(input=name))
    ]


def ratios(rows: Table, section: str) -> str:
    """The scalar descent runs only at a known scale."""
    over_memcpy = f"{figure(rows.median('times_memcpy'), digits=2)}× the time of `memcpy`"
    speedup = figure(rows.median("speedup_over_descent"), digits=2)
    if section == "scale":
        return over_memcpy
    return f"{over_memcpy}; {speedup}× as fast as the paper's descent"


def span(values: Array) -> str:
    return f"{figure(min(values), digits=2)} to {figure(max(values), digits=2)}"


def pose_rows(table: Table) -> list[list[str]]:
    """The range is over the data sets that PoseLib takes too."""
    compared = Table([row for row in table.where(method="raygem").rows if row["time_over_poselib"]])
    return [
        [
            f"robust {task}, {source} rigs",
            f"{span(rows.numbers('median_time_ms'))} ms",
            f"{span(1 / rows.numbers('time_over_poselib'))}× as fast as PoseLib",
        ]
        for kind, task in (("relative", "relative pose"), ("points", "pose from points"))
        for (source,), rows in compared.where(kind=kind).groups("source").items()
    ]


def report(folder: Path) -> dict[str, str]:
    throughput = Table.load(folder / "throughput.csv")
    rows = correction_rows(
        throughput, "inputs", "correct a matrix in a large batch", ["noise 0.1", "noise 10"]
    )
    rows += correction_rows(throughput, "scale", "the same up to scale", ["noise 0.1", "real"])
    rows += pose_rows(Table.load(folder / "pose.csv"))
    return {"headline": markdown(["one thread, double", "time", "in the same run"], rows, labels=3)}
