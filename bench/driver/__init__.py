"""The driver behind bench/run: it builds and runs the benchmarks, and reports on them."""
