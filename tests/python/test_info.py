import pickle
import subprocess
import sys

import pytest
from numpy.testing import assert_allclose

import raygem
from locations import BUILD
from processes import run, run_python
from scenes import noisy_matrices


def test_each_instruction_set_can_be_chosen():
    a = noisy_matrices(20)
    default, expected = raygem.info().isa, raygem.nearest(a)
    assert raygem.info().available_isas[-1] == "baseline"
    try:
        for isa in raygem.info().available_isas:
            raygem.set_isa(isa)
            assert raygem.info().isa == isa
            assert_allclose(raygem.nearest(a), expected, atol=1e-9)
    finally:
        raygem.set_isa(None)
    assert raygem.info().isa == default


def test_an_unknown_instruction_set_raises_an_error_that_pickles():
    with pytest.raises(raygem.UnavailableError, match="mmx") as raised:
        raygem.set_isa("mmx")
    assert type(pickle.loads(pickle.dumps(raised.value))) is raygem.UnavailableError


def test_the_default_thread_count_is_that_of_openmp():
    assert run_python("import raygem; print(raygem.info().threads)", OMP_NUM_THREADS="3") == "3\n"


def test_missing_cuda_is_explained(tmp_path):
    code = """
        import numpy, raygem
        assert not raygem.info().cuda_available
        print(raygem.info().cuda)
        try:
            raygem.nearest(numpy.eye(6), backend="cuda")
        except raygem.UnavailableError as error:
            print(error)
    """
    described, raised = run_python(code, RAYGEM_CUDA_MODULE=str(tmp_path / "gone.so")).splitlines()
    assert "gone.so" in described
    assert "gone.so" in raised


def test_importing_brings_in_no_optional_package():
    loaded = run_python("import sys, raygem; print(*sys.modules)").split()
    assert "numpy" in loaded
    assert not {"dask", "poselib", "pycolmap", "scipy", "torch", "typing_extensions"} & set(loaded)


def test_the_command_is_the_c_program():
    command = [sys.executable, "-m", "raygem"]
    assert raygem.__version__ in run([*command, "--version"])
    assert run([*command, "--help"]) == run([BUILD / "bin/raygem", "--help"])
    assert subprocess.run([*command, "--no-such-flag"], capture_output=True).returncode == 2
