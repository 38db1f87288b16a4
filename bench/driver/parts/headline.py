"""The few figures that the README shows, drawn from the CSV of other parts."""

from pathlib import Path

from ..tables import Array, Table, duration, figure, markdown


def correction_rows(table: Table) -> list[list[str]]:
    widest = table.where(section="inputs", precision="double")
    widest = widest.where(isa=widest.rows[0]["isa"])
    return [
        [
            f"correct a matrix in a large batch, {name}",
            duration(1e-9 * rows.median("ns_per_matrix")),
            f"{figure(rows.median('times_memcpy'), digits=2)}× the time of `memcpy`; "
            f"{figure(rows.median('speedup_over_descent'), digits=2)}× as fast as "
            "the paper's descent",
        ]
        for name in ("noise 0.1", "noise 10")
        if (rows := widest.where(input=name))
    ]


def unknown_scale_rows(table: Table) -> list[list[str]]:
    widest = table.where(section="scale", precision="double")
    widest = widest.where(isa=widest.rows[0]["isa"])
    return [
        [
            f"the same up to scale, {name}",
            duration(1e-9 * rows.median("ns_per_matrix")),
            f"{figure(rows.median('times_memcpy'), digits=2)}× the time of `memcpy`",
        ]
        for name in ("noise 0.1", "real")
        if (rows := widest.where(input=name))
    ]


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
    rows = correction_rows(throughput) + unknown_scale_rows(throughput)
    rows += pose_rows(Table.load(folder / "pose.csv"))
    return {"headline": markdown(["one thread, double", "time", "in the same run"], rows, labels=3)}
