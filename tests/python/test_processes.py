"""Threads, forks, other OpenMP users and Ctrl-C. Each test runs in an interpreter of its own."""

import os

import pytest

from processes import run, run_python

FORK_AND_COMPARE = """
    import multiprocessing, numpy as np, scenes
    a, problems = scenes.noisy_matrices(50_000), [scenes.scene().rows] * 4

    def work(_=None):
        import raygem
        poses = raygem.relative_poses(problems, threshold_rad=0.01, threads=2)
        return raygem.nearest(a, threads=2).sum(), poses[3].rotation.sum()

    {before}
    with multiprocessing.get_context("fork").Pool(2) as pool:
        results = pool.map_async(work, range(3)).get(timeout=120)
    print(results == [work()] * 3)
"""


@pytest.fixture(scope="module")
def openmp_user(tmp_path_factory):
    """A library whose team_size() runs a parallel region."""
    path = tmp_path_factory.mktemp("openmp") / "libuser.so"
    source = """
        int team_size(void) {
            int size = 0;
            #pragma omp parallel reduction(+ : size)
            size++;
            return size;
        }
    """
    run(
        [os.getenv("CC", "cc"), "-fopenmp", "-shared", "-fPIC", "-xc", "-", "-o", path],
        input=source,
    )
    return str(path)


def test_a_fork_after_a_threaded_call_does_not_hang():
    assert run_python(FORK_AND_COMPARE.format(before="work()")) == "True\n"


def test_nor_does_an_import_in_the_child_of_another_openmp_user(openmp_user):
    before = f"import ctypes; assert ctypes.CDLL({openmp_user!r}).team_size() == 2"
    assert run_python(FORK_AND_COMPARE.format(before=before), OMP_NUM_THREADS="2") == "True\n"


@pytest.mark.parametrize("imports", ["raygem, pycolmap", "pycolmap, raygem"])
def test_other_openmp_users_keep_their_own_thread_count(openmp_user, imports):
    code = f"""
        import {imports}, ctypes, scenes
        other, a = ctypes.CDLL({openmp_user!r}), scenes.noisy_matrices(50_000)
        print(other.team_size())
        print((raygem.nearest(a, threads=2) == raygem.nearest(a, threads=1)).all())
        print(other.team_size())
    """
    assert run_python(code, OMP_NUM_THREADS="3").split() == ["3", "True", "3"]


def test_calls_from_several_python_threads_do_not_mix():
    code = """
        from concurrent.futures import ThreadPoolExecutor
        import raygem, scenes
        batches = [scenes.noisy_matrices(20_000, seed=seed) for seed in range(6)]
        results = ThreadPoolExecutor(3).map(raygem.nearest, batches)
        print(all((raygem.nearest(a) == result).all() for a, result in zip(batches, results)))
    """
    assert run_python(code) == "True\n"


# The signal comes from a Python thread, which can run during a call only if the GIL is released.
INTERRUPT = """
    import os, signal, threading, time, numpy as np, raygem, scenes
    signal.signal(signal.SIGINT, signal.default_int_handler)
    {prepare}

    def interrupt():
        while not ({under_way}):
            time.sleep(0.001)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    try:
        {call}
    except KeyboardInterrupt:
        print({report})
"""


def test_ctrl_c_leaves_a_long_correction_unfinished():
    code = INTERRUPT.format(
        prepare="a = np.tile(scenes.noisy_matrices(1000, 10).astype('f4'), (2000, 1, 1)); "
        "out = np.zeros(a.shape, 'f4'); raygem.set_isa('baseline')",
        under_way="out[0].any()",
        call="raygem.nearest(a, out=out, method='descent', threads=1)",
        report="out[-1].any()",
    )
    assert run_python(code) == "False\n"


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("call", ["relative_pose(rows", "relative_poses([rows[:3], rows, rows]"])
def test_ctrl_c_ends_a_search_that_would_take_days(call, threads):
    endless = f"min_iterations=10**12, max_iterations=10**12, threads={threads}"
    code = INTERRUPT.format(
        prepare="rows = scenes.scene().rows; start = time.process_time()",
        under_way="time.process_time() > start + 0.1",
        call=f"raygem.{call}, threshold_rad=0.01, {endless})",
        report="raygem.relative_pose(rows, threshold_rad=0.01).status",
    )
    assert run_python(code) == "ok\n"
