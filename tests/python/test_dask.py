import os
import signal

import dask
import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster, WorkerPlugin
from numpy.testing import assert_array_equal

import raygem
import raygem.dask
from processes import run_python
from scenes import THRESHOLD_RAD, assert_same_results, noisy_matrices, random_poses, scene

A = noisy_matrices(60)


@pytest.mark.parametrize("dtype", ["f8", "f4", "i4"])
@pytest.mark.parametrize("chunks", [(2, 7, 6, 6), (1, 20, 4, 3)])
def test_a_dask_array_gives_dask_arrays_with_the_same_numbers(dtype, chunks):
    a = (5 * A).astype(dtype).reshape(3, 20, 6, 6)
    lazy, expected = raygem.correct(da.from_array(a, chunks)), raygem.correct(a)
    for name in expected.__dataclass_fields__:
        array, values = getattr(lazy, name), getattr(expected, name)
        assert (array.shape, array.dtype) == (values.shape, values.dtype)
    assert lazy.matrix.chunksize == (*chunks[:2], 6, 6)
    assert_same_results(dask.compute(lazy), [expected])


def test_only_the_blocks_asked_for_are_read():
    read = []

    def load(block_id=None):
        read.append(block_id[0])
        return A[10 * block_id[0] :][:10]

    lazy = raygem.nearest(da.map_blocks(load, chunks=((10,) * 6, 6, 6), meta=A[:0]))
    assert read == []
    assert_array_equal(lazy[20:30].compute(), raygem.nearest(A[20:30]))
    assert read == [2]


def test_options_and_starting_rotations_reach_each_block():
    options = {"method": "descent", "max_iterations": 1, "start_rotations": random_poses(60, 4)[0]}
    lazy = raygem.nearest(da.from_array(A, (25, 6, 6)), **options)
    assert_array_equal(lazy.compute(), raygem.nearest(A, **options))


def test_one_matrix_no_matrices_and_blocks_of_unknown_length():
    a = da.from_array(A, (25, 6, 6))
    assert_array_equal(raygem.nearest(a[3]).compute(), raygem.nearest(A[3]))
    assert raygem.nearest(a[:0]).compute().shape == (0, 6, 6)
    chosen = raygem.correct(a[a[:, 0, 0] > 0])
    assert_same_results(dask.compute(chosen), [raygem.correct(A[A[:, 0, 0] > 0])])


def test_mistakes_are_reported_before_anything_is_computed():
    a = da.from_array(A)
    with pytest.raises(ValueError, match=r"shape \(..., 6, 6\)"):
        raygem.nearest(a[:, :5])
    with pytest.raises(ValueError, match="method must be"):
        raygem.nearest(a, method="fast")
    with pytest.raises(ValueError, match="out does not apply"):
        raygem.nearest(a, out=A.copy())


def test_a_bad_problem_is_named_by_its_place_in_the_whole_list():
    problems = [[], [], [], np.ones((4, 6))]
    with pytest.raises(ValueError, match=r"problems\[3\]"):
        raygem.dask.relative_poses(problems, threshold_rad=THRESHOLD_RAD, batch_size=2)
    assert raygem.dask.relative_poses([], threshold_rad=THRESHOLD_RAD) == []


def test_tasks_start_no_threads_of_their_own_unless_asked():
    code = """
        import os, dask, dask.array as da, raygem, raygem.dask, scenes
        dask.config.set(scheduler="synchronous")
        a, problems = da.ones((50_000, 6, 6)) + da.eye(6), [scenes.scene().rows] * 8
        for threads in (None, 2):
            before = len(os.listdir("/proc/self/task"))
            raygem.nearest(a, threads=threads).compute()
            raygem.dask.relative_poses(problems, threshold_rad=0.01, batch_size=4, threads=threads)
            print(len(os.listdir("/proc/self/task")) - before)
    """
    assert run_python(code, OMP_NUM_THREADS="4").split() == ["0", "1"]


def test_without_dask_the_error_names_the_extra():
    code = """
        import sys
        sys.modules["dask"] = None
        try:
            import raygem.dask
        except ImportError as error:
            print(error)
    """
    assert "raygem[dask]" in run_python(code)


class DieMidway(WorkerPlugin):
    """The first worker to finish three of raygem's tasks is killed, and their results with it."""

    def __init__(self, marker):
        self.marker, self.finished = marker, 0

    def transition(self, key, start, finish, **_):
        ours = "estimate_many" in str(key) or "correct_block" in str(key)
        self.finished += ours and (start, finish) == ("executing", "memory")
        if self.finished == 3:
            try:
                self.marker.touch(exist_ok=False)
            except FileExistsError:
                return
            os.kill(os.getpid(), signal.SIGKILL)


@pytest.fixture(scope="module")
def client():
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **settings) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture
def fragile_client(client, tmp_path):
    client.wait_for_workers(2, timeout=120)
    processes = set(client.run(os.getpid).values())
    client.register_plugin(DieMidway(tmp_path / "killed"), name="die")
    yield client
    client.wait_for_workers(2, timeout=120)
    client.unregister_worker_plugin("die")
    assert len(processes - set(client.run(os.getpid).values())) == 1


def test_a_cluster_that_loses_a_worker_corrects_the_same(fragile_client):
    blocks = [dask.delayed(noisy_matrices)(500, seed=seed) for seed in range(24)]
    a = da.concatenate([da.from_delayed(block, (500, 6, 6), float) for block in blocks])
    expected = raygem.nearest(a.compute(scheduler="synchronous"))
    assert_array_equal(fragile_client.compute(raygem.nearest(a)).result(), expected)


def load_problem(seed):
    return scene(count=100 + seed, seed=seed).rows


def test_a_cluster_that_loses_a_worker_finds_the_same_poses(fragile_client):
    options = {"threshold_rad": THRESHOLD_RAD, "seed": 7}
    problems = [dask.delayed(load_problem)(seed) for seed in range(60)]
    results = raygem.dask.relative_poses(problems, client=fragile_client, batch_size=3, **options)
    assert_same_results(results, raygem.relative_poses(map(load_problem, range(60)), **options))


def test_a_cluster_solves_absolute_poses_from_arrays(client):
    problems = [scene("absolute", seed=seed) for seed in range(5)]
    rows = [problem.rows for problem in problems]
    results = raygem.dask.absolute_poses(rows, threshold_rad=THRESHOLD_RAD, client=client)
    for problem, result in zip(problems, results, strict=True):
        problem.assert_solved_by(result)
