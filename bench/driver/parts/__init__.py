"""One module a benchmark. Each has three names:

TARGETS: the CMake targets that it needs.
measure(run): runs the benchmark and saves its CSV in the output folder.
report(folder): draws plots from that CSV, and returns Markdown tables by name.
"""

NAMES = (
    "throughput",
    "pose",
    "stages",
    "trust",
    "colmap",
    "python",
    "gpu",
    "comparison",
    "applications",
)
IN_HEADLINE = ("throughput", "pose")
