"""The hard families of bench/pose: a pose that says `ok` is right, and few are refused."""

import sys
from functools import cache
from itertools import islice

import numpy as np
import pytest
from scipy.stats import binom

import raygem
from locations import EMULATOR, SOURCE

sys.path.insert(0, str(SOURCE / "bench" / "pose"))

from answers import answer_of, estimate
from families import FAMILIES, REGION_99, Answer, Family, error_of, judge
from hard_scenes import CENTRAL, STEREO, RayPairs

SEED = 7
each_family = pytest.mark.parametrize("name", FAMILIES)


def verdicts_of(family, count, **options):
    problems = list(islice(family.problems(SEED), count))
    call = raygem.relative_poses if problems[0].kind == "relative" else raygem.absolute_poses
    thresholds = [problem.threshold_rad for problem in problems]
    results = call([p.rows for p in problems], threshold_rad=thresholds, **options)
    for result in filter(lambda result: result.has_pose, results):
        scales = np.sqrt(np.diag(result.covariance))
        np.linalg.cholesky(result.covariance / np.outer(scales, scales))
    return [judge(p, family, answer_of(r)) for p, r in zip(problems, results, strict=True)]


def most_failures(count, rate):
    """Instruction sets draw different samples, so a rate gets the room that chance needs."""
    return binom.ppf(0.995, count, rate)


def assert_trusted(family, verdicts):
    count = len(verdicts)
    assert sum(each.is_misleading for each in verdicts) <= most_failures(count, 0.01)
    assert sum(not each.is_useful for each in verdicts) <= most_failures(
        count, 1 - family.least_useful
    )
    sigmas = np.array([each.squared_sigmas for each in verdicts])
    sigmas = sigmas[np.isfinite(sigmas)]
    assert (sigmas > REGION_99).sum() <= most_failures(len(sigmas), 0.05)
    if family.fixes == "pose" and len(sigmas) >= 30:
        assert np.median(sigmas) > 2, "the covariance is too wide"


@cache
def verdicts_on_the_cpu(name):
    return verdicts_of(FAMILIES[name], 30 if FAMILIES[name].fixes == "nothing" else 80)


@each_family
def test_on_the_cpu(name):
    assert_trusted(FAMILIES[name], verdicts_on_the_cpu(name))


def test_few_mislead_over_all_families():
    """One family is too small a sample to tell 1% from 5%."""
    verdicts = [each for name in FAMILIES for each in verdicts_on_the_cpu(name)]
    assert np.mean([each.is_misleading for each in verdicts]) < 0.004


def test_the_covariance_allows_for_faint_parallax():
    verdicts = verdicts_of(FAMILIES["stereo_before_a_far_wall"], 3000)
    assert np.mean([each.is_misleading for each in verdicts]) < 0.0135


@pytest.mark.skipif(not EMULATOR.exists(), reason="the emulated device is not built")
@each_family
def test_on_the_emulated_device(name):
    family = FAMILIES[name]
    limit = {"max_iterations": 3000} if family.fixes == "nothing" else {}
    assert_trusted(family, verdicts_of(family, 6, backend="cuda", **limit))


@pytest.mark.parametrize(
    "make",
    [
        RayPairs(CENTRAL, 200, length=5, depth=(20, 100)),
        RayPairs(STEREO, 200, length=4, degrees=0, depth=(16, 80)),
        RayPairs(STEREO, 300, wrong=0, bad_cameras=(1,)),
    ],
)
def test_the_covariance_holds_a_true_t_of_unknown_length(make):
    problems = list(islice(Family(make).problems(SEED), 60))
    sigmas, turn_sigmas = [], []
    for problem in problems:
        result = estimate(problem)
        assert result.status == "scale_unobservable"
        error, squared_sigmas = error_of(problem, answer_of(result))
        sigmas.append(squared_sigmas)
        turn_sigmas.append(error[:3] @ np.linalg.solve(result.covariance[:3, :3], error[:3]))
    assert (np.array(sigmas) > REGION_99).sum() <= most_failures(len(problems), 0.05)
    assert np.median(turn_sigmas) > 1, "the covariance is too wide"


@pytest.mark.parametrize("index", [33, 1373, 1946])
def test_a_rival_that_fits_a_few_more_wrong_matches_does_not_win(index):
    family = FAMILIES["stereo_long_lens"]
    problem = family.make(np.random.default_rng([SEED, index]))
    assert judge(problem, family, answer_of(estimate(problem))).is_useful


@pytest.mark.parametrize("name", ["ordinary", "points_in_utm"])
def test_the_judge_tells_a_wrong_pose_from_a_right_one(name):
    family = FAMILIES[name]
    problem = next(family.problems(SEED))
    rotation, translation = problem.truth
    tight, wide = np.diag([1e-30] * 3 + [1e-8] * 3), np.diag([1e-30] * 3 + [100] * 3)
    right = judge(problem, family, Answer(problem.truth, covariance=tight))
    assert right.is_useful
    assert not right.is_wrong
    shifted = rotation, translation + 2
    assert judge(problem, family, Answer(shifted, covariance=tight)).is_misleading
    assert not judge(problem, family, Answer(shifted, covariance=wide)).is_misleading
    assert not judge(problem, family, Answer(shifted, has_length=False)).is_wrong
    assert judge(problem, family, Answer((rotation.T, translation), has_length=False)).is_wrong
