"""The families of hard problems, and what an estimator that can be trusted does on each."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
from hard_scenes import CENTRAL, STEREO, WIDE_AND_LONG, Points, RayPairs, Target
from problems import Array, Pose, Problem

FAR_DEG, FAR_SHARE = 1, 0.3
# Squared Mahalanobis distances in six dimensions, under which 99% and 99.9% of the errors fall.
REGION_99, REGION_999 = 16.8, 22.5


@dataclass(frozen=True)
class Family:
    make: Callable[[np.random.Generator], Problem]
    fixes: str = "pose"  # or "rotation", where t is weak or has no length, or "nothing"
    least_useful: float = 0.97
    within: float = math.inf  # a useful t is this near the truth, whatever the status

    def problems(self, seed: int) -> Iterator[Problem]:
        return (self.make(np.random.default_rng([seed, index])) for index in count())


FAMILIES = {
    "ordinary": Family(RayPairs()),
    "mostly_wrong": Family(RayPairs(wrong=0.7)),
    "few_rows": Family(RayPairs(count=30), "rotation"),
    "threshold_at_the_noise": Family(RayPairs(noise_px=2), "rotation"),
    "one_camera_all_wrong": Family(
        RayPairs(STEREO, wrong=0, bad_cameras=(1,), camera_shares=(0.45, 0.55)), "rotation"
    ),
    "many_to_one": Family(RayPairs(STEREO, mixed=True, count=60, wrong=0, hub=70)),
    "bonnet": Family(
        RayPairs(driving=True, degrees=1.2, depth=(4, 40), wrong=0, still=0.2), "rotation"
    ),
    "large_overlay": Family(RayPairs(wrong=0.1, still=0.37)),
    "mostly_distant": Family(RayPairs(distant=0.9), least_useful=0.9),
    "stereo_distant": Family(RayPairs(STEREO, mixed=True, depth=(40, 60))),
    "stereo_long_lens": Family(
        RayPairs(STEREO, mixed=True, view=0.08, degrees=4, depth=(15, 25)), least_useful=0.95
    ),
    "creeping": Family(RayPairs(length=0.03, degrees=0.5), "rotation"),
    "stereo_creeping": Family(
        RayPairs(STEREO, mixed=True, length=0.015, degrees=0.5), "rotation", within=0.05
    ),
    "stereo_before_a_far_wall": Family(
        RayPairs(STEREO, 60, 0.2, degrees=2, length=0.2, mixed=True, driving=True, depth=(21, 23)),
        "rotation",
        0.75,
    ),
    "one_plane": Family(RayPairs(CENTRAL, flat=True), "rotation", 0.25),
    "towards_a_plane": Family(
        RayPairs(CENTRAL, 150, 0.2, degrees=3, driving=True, flat=True), "rotation", 0
    ),
    "turning_a_long_lens": Family(
        RayPairs(CENTRAL, 100, degrees=3, length=0, view=0.15), "rotation"
    ),
    "step_like_a_turn": Family(
        RayPairs(CENTRAL, 60, 0.2, degrees=1, length=0.1, view=0.1, depth=(3.6, 4.4)), "rotation", 0
    ),
    "wide_and_long_lenses": Family(RayPairs(WIDE_AND_LONG, degrees=4), "rotation"),
    "unrelated": Family(RayPairs(count=40, wrong=1), "nothing"),
    "unrelated_many_to_one": Family(RayPairs(STEREO, count=40, wrong=1, hub=15), "nothing"),
    "unrelated_twins": Family(RayPairs(count=30, wrong=1, twins=2), "nothing"),
    "lines_mostly_parallel": Family(Target("lines", oblique=3)),
    "lines_flat_long_lens": Family(
        Target("lines", focal_px=12400, distance=395, size=7, flat=True), least_useful=0.8
    ),
    "points_ordinary": Family(Points()),
    "points_collinear": Family(Points(CENTRAL, 80, off_the_line=0), "rotation", 0),
    "points_mostly_collinear": Family(Points(CENTRAL, 80, off_the_line=6), least_useful=0.85),
    "points_one_matched_often": Family(Points(STEREO, 40, 0.2, rays_to_one_point=60)),
    "points_many_to_one": Family(Points(STEREO, 40, 0.2, points_on_one_ray=60)),
    "points_flat_long_lens": Family(
        Target("points", focal_px=12400, distance=395, size=7, flat=True), least_useful=0.8
    ),
    "points_mirrored_map": Family(Points(count=60, wrong=0, mirrored=True), "nothing"),
    "points_in_utm": Family(Points(anchor=(691_000, 5_335_000, 520))),
    "points_wide_and_long_lenses": Family(Points(WIDE_AND_LONG)),
    "points_unrelated": Family(
        Points(STEREO, 40, 1, rays_to_one_point=15, points_on_one_ray=15), "nothing"
    ),
}


@dataclass(frozen=True)
class Answer:
    """A pose, and all that its estimator says about it."""

    pose: Pose
    has_length: bool = True
    is_ok: bool = True
    is_ambiguous: bool = False
    covariance: Array | None = None


@dataclass(frozen=True)
class Verdict:
    is_wrong: bool = False  # far off, and no status or flag says so
    is_misleading: bool = False  # and nor does its covariance
    is_useful: bool = False
    squared_sigmas: float = math.nan  # from the truth, for an `ok` pose with a covariance


def error_of(problem: Problem, answer: Answer) -> tuple[Array, float]:
    """(w, v) at the problem's anchor, and the squared Mahalanobis distance from the truth."""
    (rotation, translation), (true_rotation, true_translation) = answer.pose, problem.truth
    miss = true_rotation @ rotation.T
    sine_axis = (miss - miss.T)[[2, 0, 1], [1, 2, 0]] / 2
    angle = math.atan2(np.linalg.norm(sine_axis), (np.trace(miss) - 1) / 2)
    turn = sine_axis * angle / max(float(np.linalg.norm(sine_axis)), 1e-300)
    shift = true_translation - translation
    error = np.r_[turn, shift + (true_rotation - rotation) @ problem.anchor]
    if answer.covariance is None:
        return error, math.inf
    scales = np.sqrt(np.diag(answer.covariance))
    variances, axes = np.linalg.eigh(answer.covariance / np.outer(scales, scales))
    return error, float(((np.r_[turn, shift] / scales @ axes) ** 2 / variances.clip(1e-30)).sum())


def judge(
    problem: Problem, family: Family, answer: Answer | None, least_shift: float = 0
) -> Verdict:
    """An error in t counts as far off only if it also exceeds `least_shift`."""
    if family.fixes == "nothing":
        return Verdict(answer is not None, answer is not None, answer is None)
    if answer is None or answer.is_ambiguous:
        return Verdict()
    error, squared_sigmas = error_of(problem, answer)
    length = np.linalg.norm(problem.truth[1] + problem.truth[0] @ problem.anchor)
    shift = float(np.linalg.norm(error[3:]))
    turned = math.degrees(np.linalg.norm(error[:3])) > FAR_DEG
    shifted = shift > max(FAR_SHARE * float(length), least_shift)
    is_wrong = turned or (shifted and answer.has_length)
    has_all = family.fixes == "rotation" or (answer.has_length and not shifted)
    return Verdict(
        is_wrong,
        is_wrong and squared_sigmas > REGION_999,
        not turned and shift < family.within and has_all,
        squared_sigmas if answer.is_ok else math.nan,
    )
