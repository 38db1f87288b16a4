"""Host arrays of other libraries. The PyTorch tests run where it is installed."""

import sys

import array_api_strict as strict
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import raygem
from scenes import THRESHOLD_RAD, noisy_matrices, scene

A = noisy_matrices(6)


class Producer:
    """Offers DLPack and nothing else."""

    def __init__(self, array, device=(1, 0)):
        self.array, self.device = array, device

    def __dlpack_device__(self):
        return self.device

    def __dlpack__(self, *, stream=None, max_version=None):
        return self.array.__dlpack__(stream=stream, max_version=max_version)


class OldProducer(Producer):
    def __dlpack__(self, stream=None):
        return self.array.__dlpack__(stream=stream)


@pytest.mark.parametrize("producer", [Producer, OldProducer])
@pytest.mark.parametrize(
    "a", [A, A[0], A[:0], A[::-2].mT, A.astype("f4"), A.astype("f2"), (9 * A).astype("i2"), A > 0]
)
def test_a_bare_producer_gets_numpy_back(producer, a):
    assert_array_equal(raygem.nearest(producer(a)), raygem.nearest(a), strict=True)


@pytest.mark.parametrize("producer", [Producer, OldProducer])
def test_out_is_written_through_and_every_tensor_is_given_back(producer):
    a = A.copy()
    given = producer(a)
    references = sys.getrefcount(a)
    assert raygem.nearest(given, out=given) is given
    assert_array_equal(a, raygem.nearest(A))
    assert sys.getrefcount(a) == references


def test_the_read_only_flag_is_honoured():
    frozen = Producer(np.broadcast_to(A, A.shape))
    assert_array_equal(raygem.nearest(frozen), raygem.nearest(A))
    with pytest.raises(ValueError, match="out is read-only"):
        raygem.nearest(A, out=frozen)


def test_memory_of_a_device_that_we_cannot_use_is_refused():
    with pytest.raises(ValueError, match="a must be in host memory"):
        raygem.nearest(Producer(A, device=(10, 0)))
    with pytest.raises(ValueError, match="rays must be in host memory"):
        raygem.relative_pose(Producer(np.ones((9, 12)), device=(2, 0)), threshold_rad=0.01)


def test_what_is_no_capsule_is_refused():
    class Broken(Producer):
        def __dlpack__(self, **_):
            return 7

    with pytest.raises(BufferError, match="not an unused DLPack capsule"):
        raygem.nearest(Broken(A))


@pytest.fixture(params=["array_api_strict", "torch"])
def library(request):
    return pytest.importorskip("torch") if request.param == "torch" else strict


@pytest.mark.parametrize("a", [A, A[0], A[:0], A.astype("f4"), A.mT, (9 * A).astype("i8")])
def test_results_come_back_as_the_kind_that_went_in(library, a):
    given = library.asarray(a)
    result, expected = raygem.correct(given), raygem.correct(a)
    for name in [*expected.__dataclass_fields__, "certified"]:
        assert type(getattr(result, name)) is type(given)
        assert_array_equal(np.from_dlpack(getattr(result, name)), getattr(expected, name))
    assert type(raygem.pose_from_matrix(result.matrix)[1]) is type(given)


def test_arrays_of_a_library_are_corrected_in_place(library):
    a = library.asarray(A.copy())
    assert raygem.nearest(a, out=a) is a
    assert_array_equal(np.from_dlpack(a), raygem.nearest(A))


def test_pose_takes_the_arrays_of_a_library(library):
    problem = scene()
    rows = library.asarray(problem.rows)
    problem.assert_solved_by(raygem.relative_pose(rows, threshold_rad=THRESHOLD_RAD))


def test_torch_bfloat16_parameters_and_gradients():
    torch = pytest.importorskip("torch")
    a = torch.asarray(A).bfloat16()
    assert torch.equal(raygem.nearest(a), raygem.nearest(a.float()))
    weights = torch.nn.Parameter(a.double(), requires_grad=False)
    assert torch.equal(raygem.nearest(weights), raygem.nearest(a.double()))
    with pytest.raises((BufferError, RuntimeError), match="detach"):
        raygem.nearest(weights.requires_grad_())
