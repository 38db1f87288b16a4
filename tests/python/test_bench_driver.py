"""The parts of bench/run that need no peer: its scenes, checks, tables and failures."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

BENCH = Path(__file__).resolve().parents[2] / "bench"
sys.path.insert(0, str(BENCH))

from driver import __main__ as command  # noqa: E402
from driver import frames, mirror, publishing, tables  # noqa: E402
from driver.parts import comparison  # noqa: E402
from driver.running import BenchmarkError, Run  # noqa: E402


def test_mirror_rays_pass_through_the_points_they_see():
    points = 3 * mirror.unit(np.random.default_rng(0).normal(size=(500, 3)))
    points = points[mirror.sees(points)]
    rays = mirror.rays(mirror.project(points))
    np.testing.assert_allclose(mirror.unit(points - rays[:, :3]), rays[:, 3:], atol=1e-12)
    np.testing.assert_allclose(np.linalg.norm(rays[:, :3] - mirror.CENTRE, axis=1), mirror.RADIUS_M)


@pytest.mark.parametrize("path", [frames.relative_path, frames.absolute_path])
def test_simulated_lines_meet_under_the_reference_pose(path):
    for frame in path(3, 0):
        point = frame.rows[:, :3]
        second = point + frame.rows[:, 3:6] if frame.relative else frame.rows[:, 3:6]
        point, second = frames.moved(frame.pose, point), frames.moved(frame.pose, second)
        normal = np.cross(second - point, frame.rows[:, 9:])
        assert len(frame.rows) > 200
        assert abs(mirror.inner(normal, point - frame.rows[:, 6:9])).max() < 1e-11


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_table_from_a_spreadsheet_reads_the_same(tmp_path, encoding):
    path = tmp_path / "table.csv"
    path.write_bytes("A; b\r\n;\r\n1; 2.5\r\n \r\n".encode(encoding))
    assert frames.read_numbers(path, ["b", "a"]).tolist() == [[2.5, 1]]


def test_a_bad_line_file_is_named(tmp_path):
    path = tmp_path / "lines.csv"
    path.write_text("px,py,pz,qx,qy,qz,ox,oy,oz,dx,dy,dz\n1,2,3\n")
    with pytest.raises(BenchmarkError, match=r"lines\.csv: row 1 has no finite qx"):
        frames.read_numbers(path, frames.LINE_COLUMNS)


@pytest.mark.parametrize(("broken", "share"), [("sqp", "0.2"), ("certified", "0.999")])
def test_the_comparison_fails_when_a_solver_does(broken, share):
    def results(shares):
        cell = {"sweep": "noise", "noise": "0.1", "tolerance": "1e-9"}
        return tables.Table([cell | {"method": m, "optimal_share": s} for m, s in shares.items()])

    sound = dict.fromkeys(comparison.STYLES, "1")
    comparison.check(results(sound))
    with pytest.raises(BenchmarkError, match=broken):
        comparison.check(results(sound | {broken: share}))


def test_a_broken_part_leaves_no_record_and_the_next_still_runs(tmp_path, monkeypatch):
    monkeypatch.setattr(command.machine, "describe", lambda run: {})
    monkeypatch.setattr(command, "build", lambda folder, name: None)
    monkeypatch.setattr("driver.parts.gpu.CAN_RUN", False)
    (tmp_path / "throughput.json").write_text("{}")
    run = Run(tmp_path / "no build", tmp_path, None, quick=True, thorough=False)
    failures = command.measure_all(run, ["throughput", "gpu"])
    assert len(failures) == 1
    assert "bench_throughput" in failures[0]
    assert not (tmp_path / "throughput.json").exists()
    assert json.loads((tmp_path / "gpu.json").read_text())["effort"] == "quick"


def test_reporting_on_an_empty_folder_fails(tmp_path):
    done = subprocess.run(
        [BENCH / "run", "--report-only", "--output", tmp_path],
        env={"PYTHON": sys.executable, "PATH": "/usr/bin:/bin"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "holds no results" in done.stderr


def test_docs_get_only_the_tables_and_plots_they_already_show(tmp_path):
    shown = tmp_path / "docs" / "plots"
    shown.mkdir(parents=True)
    (shown / "public.png").write_text("old")
    for name in ("public.png", "private.png"):
        (tmp_path / name).write_text("new")
    page = tmp_path / "docs" / "page.md"
    layout = "before\n{}\nbetween\n" + publishing.marked("other", "kept\n") + "\nafter\n"
    page.write_text(layout.format(publishing.marked("time", "old\n")))

    publishing.update_docs(tmp_path, {"time": "new \\1\n"}, sorted(tmp_path.glob("*.png")))
    assert page.read_text() == layout.format(publishing.marked("time", "new \\1\n"))
    assert {plot.name: plot.read_text() for plot in shown.iterdir()} == {"public.png": "new"}


def test_names_stay_text_in_a_table():
    assert tables.markdown(["a|b"], [["<i>\nc"]]) == "| a\\|b |\n|---|\n| &lt;i> c |\n"


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(53.24e-9, "53.2 ns"), (0.9999e-3, "1 ms"), (1234.5, "1,230 s"), (float("nan"), "-")],
)
def test_durations_have_three_digits(seconds, text):
    assert tables.duration(seconds) == text
