"""CUDA arrays, on the emulated device. Touching its memory from the host ends the process."""

import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import raygem
from locations import EMULATOR
from scenes import THRESHOLD_RAD, noisy_matrices, random_poses, scene

if not EMULATOR.exists():
    pytest.skip("the emulated device is built with -DRAYGEM_TESTS=ON", allow_module_level=True)

from emulated_arrays import Library, call, current_device, is_busy, new_stream

A = noisy_matrices(70)
KNOWN_STREAMS = ["torch", "cupy"]
ALL = [*KNOWN_STREAMS, "array_api"]


@pytest.fixture
def library(request, monkeypatch):
    library = Library(getattr(request, "param", "torch"))
    if library.__name__ != "bare":
        monkeypatch.setitem(sys.modules, library.__name__, library)
    return library


def assert_corrected(array, a=A):
    atol = 1e-4 if a.dtype == np.float32 else 1e-9
    assert_allclose(array.to_host(), raygem.nearest(a), atol=atol, strict=True)


@pytest.mark.parametrize("library", ALL, indirect=True)
@pytest.mark.parametrize("device", [0, 1])
def test_every_output_stays_on_the_device_of_the_input(library, device):
    a = A.reshape(7, 10, 6, 6)
    result, expected = raygem.correct(library.upload(a, device)), raygem.correct(a)
    for name in ("matrix", "rotation", "translation", "distance", "scale", "gap", "status"):
        array = getattr(result, name)
        assert (type(array), array.device) == (library.array_type, device)
        assert_allclose(array.to_host(), getattr(expected, name), atol=1e-9, strict=True)
    assert result.iterations.to_host().max() < 100
    assert current_device() == 0


@pytest.mark.parametrize("library", KNOWN_STREAMS, indirect=True)
def test_work_is_queued_on_the_current_stream_and_not_waited_for(library):
    a = library.upload(A)
    call("cudaDeviceSynchronize")
    result = raygem.nearest(a)
    assert is_busy(a.stream)
    assert_corrected(result)


@pytest.mark.parametrize("library", KNOWN_STREAMS, indirect=True)
def test_the_default_stream_goes_by_its_dlpack_number(library):
    library.streams[0] = 0
    assert_corrected(raygem.nearest(library.upload(A)))


@pytest.mark.parametrize("library", [*ALL, "bare"], indirect=True)
def test_a_stream_of_the_caller_waits_for_the_producer_and_is_not_waited_for(library):
    stream, a, out = new_stream(), library.upload(A), library.upload(np.zeros_like(A))
    assert is_busy(a.stream)
    assert raygem.nearest(a, out=out, stream=stream) is out
    assert is_busy(stream)
    call("cudaStreamSynchronize", stream)
    assert_corrected(out)


def test_arrays_that_we_allocate_are_not_left_in_use_on_a_stream_of_the_caller(library):
    stream = new_stream()
    result = raygem.nearest(library.upload(A), stream=stream)
    assert not is_busy(stream)
    assert_corrected(result)


def test_out_of_another_library_is_complete_on_return(library):
    out = Library("array_api").upload(np.zeros_like(A))
    raygem.nearest(library.upload(A), out=out)
    assert_corrected(out)


@pytest.mark.parametrize("library", ["bare"], indirect=True)
def test_a_bare_producer_must_bring_out(library):
    a = library.upload(A)
    with pytest.raises(TypeError, match=r"cannot allocate .* out="):
        raygem.nearest(a)
    assert_corrected(raygem.nearest(a, out=a))


@pytest.mark.parametrize("library", ALL, indirect=True)
@pytest.mark.parametrize(
    "a", [A.astype("f4"), A[0], A[:0], np.asfortranarray(A), np.asfortranarray(9 * A, "i4")]
)
def test_other_types_and_layouts(library, a):
    assert_corrected(raygem.nearest(library.upload(a)), a)


def test_options_and_starting_rotations_reach_the_device(library):
    starts = random_poses(len(A), seed=5)[0].astype(np.float32)
    options = {"method": "descent", "max_iterations": 1}
    result = raygem.nearest(library.upload(A), start_rotations=library.upload(starts), **options)
    expected = raygem.nearest(A, start_rotations=starts, **options)
    assert not np.allclose(expected, raygem.nearest(A, **options), atol=0.1)
    assert_allclose(result.to_host(), expected, atol=1e-6)


def test_arrays_that_do_not_fit_are_refused(library):
    a = library.upload(A)
    for options, message in [
        ({"out": A.copy()}, "out must be on CUDA device 0"),
        ({"out": library.upload(A, device=1)}, "out must be on CUDA device 0"),
        ({"out": library.upload(A[1:])}, r"out must have shape \(70, 6, 6\)"),
        ({"out": library.upload(A.astype("f4"))}, "out must hold float64"),
        ({"out": library.upload(np.asfortranarray(A))}, "out must be contiguous"),
        ({"start_rotations": np.zeros((70, 3, 3))}, "start_rotations must be on CUDA device 0"),
        ({"backend": "cpu"}, "a is on a CUDA device"),
        ({"stream": -1}, "stream must be the handle"),
    ]:
        with pytest.raises((ValueError, TypeError), match=message):
            raygem.nearest(a, **options)
    with pytest.raises(ValueError, match="out must be in host memory"):
        raygem.nearest(A, out=a)
    assert_array_equal(a.to_host(), A)


def test_host_arrays_go_through_the_device_on_request():
    assert raygem.info().cuda_available
    assert_allclose(raygem.nearest(A, backend="cuda"), raygem.nearest(A), atol=1e-9)
    problem, options = scene(), {"threshold_rad": THRESHOLD_RAD, "backend": "cuda"}
    problem.assert_solved_by(raygem.relative_pose(problem.rows, device=1, **options))
    with pytest.raises((raygem.DeviceError, raygem.UnavailableError, ValueError), match="device"):
        raygem.relative_pose(problem.rows, device=9, **options)
