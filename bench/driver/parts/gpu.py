"""Correction throughput and many-problem pose calls on a CUDA device, where there is one."""

import ctypes
import shutil
from pathlib import Path

from .. import plots
from ..running import Run, execute, say
from ..tables import Table


def has_device() -> bool:
    """The toolkit may bring a driver library along, so that alone proves nothing."""
    try:
        return bool(ctypes.CDLL("libcuda.so.1").cuInit(0) == 0)
    except OSError:
        return False


# The module takes minutes to compile, which is wasted on a machine that cannot run it.
CAN_RUN = shutil.which("nvcc") is not None and has_device()
TARGETS = ("raygem_cuda", "bench_gpu", "bench_gpu_pose") if CAN_RUN else ()


def measure(run: Run) -> None:
    text = execute(run.program("bench_gpu"), *run.quick_flag) if CAN_RUN else ""
    (run.output / "gpu.csv").write_text(text, encoding="utf-8")
    poses = execute(run.program("bench_gpu_pose"), *run.quick_flag) if CAN_RUN else ""
    (run.output / "gpu_pose.csv").write_text(poses, encoding="utf-8")
    if not Table.parse(text):
        say("the GPU is not measured: that takes a CUDA device, its driver, and nvcc on the PATH")


def draw(table: Table, path: Path) -> None:
    precisions = table.groups("precision")
    canvas, axes = plots.panels(table.rows[0]["device"], 1, len(precisions), size=(5.0, 5.0))
    for panel, ((precision,), rows) in zip(axes, precisions.items(), strict=True):
        cases = rows.groups("method", "noise", "count")
        bars = {
            route: [case.where(route=route).median("ns_per_matrix") for case in cases.values()]
            for route in table.distinct("route")
        }
        plots.grouped_bars(panel, [", ".join(filter(None, case)) for case in cases], bars)
        panel.set(title=precision, xlabel="ns a matrix", xscale="log")
    axes[0].set_ylabel("method, noise, matrices")
    plots.shared_legend(canvas, axes, columns=5)
    plots.save(canvas, path)


def report(folder: Path) -> dict[str, str]:
    table = Table.load(folder / "gpu.csv")
    if not table:
        return {"gpu": "Not measured: this run had no CUDA device.\n"}
    draw(table, folder / "gpu.png")
    headings = {name: name for name in ("precision", "method", "route", "noise")} | {
        "count": "matrices",
        "ns_per_matrix": "ns a matrix",
        "gb_per_s": "GB/s",
        "times_device_copy": "over a device copy",
    }
    pose_headings = {
        "kind": "rows",
        "wrong_share": "wrong",
        "problems": "problems",
        "threads": "threads",
        "cpu_us": "CPU, µs a problem",
        "cuda_us": "with the GPU",
        "gain": "gain",
        "cpu_solved": "solved by the CPU",
        "cuda_solved": "solved with the GPU",
    }
    saved = folder / "gpu_pose.csv"
    poses = Table.load(saved).listing(pose_headings, labels=3) if saved.exists() else ""
    return {"gpu": f"{table.listing(headings, labels=4)}\n{poses}"}
