"""Pairs that two motions fit: the other pairs decide, or nothing firm is written."""

import json

import numpy as np
import pytest
from pycolmap import TwoViewGeometryConfiguration as Config

import outcomes
import raygem.colmap
import rough_scenes
from raygem._colmap_command import main
from rig_databases import execute, geometries


def stored(scene, tmp_path):
    rough_scenes.write(path := tmp_path / "database.db", scene)
    return path


@pytest.mark.parametrize("reach", [1, 3], ids=["a chain", "triangles"])
def test_a_wall_keeps_its_images(tmp_path, reach):
    scene = rough_scenes.wall(np.random.default_rng(0), reach=reach, sway=0.15)
    path, poses = stored(scene, tmp_path), tmp_path / "poses.jsonl"
    summary = raygem.colmap.verify(path, in_place=True, poses=poses)
    assert summary.settled_pairs >= len(scene.matches) / 2
    assert summary.by_status["scale_unobservable"].frame_pairs == len(scene.matches)
    model = outcomes.reconstruct(path, scene)
    assert model.images == 8
    assert model.worst_deg < 1

    lines = [json.loads(line) for line in poses.read_text().splitlines()]
    assert sum(line["settled"] for line in lines) == summary.settled_pairs
    for line in lines:
        pose = geometries(path)[line["frame1"], line["frame2"]].cam2_from_cam1
        assert np.allclose(line["R"], pose.rotation.matrix())
        if line["settled"]:
            truth = scene.rotations[line["frame2"] - 1] @ scene.rotations[line["frame1"] - 1].T
            chosen, other = (np.linalg.norm(line[key] - truth) for key in ("R", "other_R"))
            assert chosen < other + 0.005


def test_a_pair_that_no_triangle_bears_out_stays_ambiguous(tmp_path):
    scene = rough_scenes.wall(np.random.default_rng(0), count=4, sway=0.15)
    # One pair's matches get keypoints of their own, which are turned in the second image.
    matches, _ = scene.matches[0, 3]
    turned = (scene.keypoints[3] - [640, 480]) @ [[0.8, 0.6], [-0.6, 0.8]] + [640, 480]
    matches[:, 1] += len(turned)
    scene.keypoints[3] = np.vstack([scene.keypoints[3], turned])
    raygem.colmap.verify(path := stored(scene, tmp_path), in_place=True)
    assert geometries(path)[1, 4].config == Config.MULTIPLE
    assert geometries(path)[2, 4].config == Config.CALIBRATED


@pytest.mark.parametrize("still_points", [200, 600, 1500])
def test_a_turntable_is_not_written_as_standing_still(tmp_path, still_points):
    scene = rough_scenes.turntable(np.random.default_rng(0), 5, still_points)
    summary = raygem.colmap.verify(path := stored(scene, tmp_path), in_place=True)
    assert max(outcomes.rotation_errors_deg(path, scene), default=0) < 1
    assert all(len(geometry.inlier_matches) > 100 for geometry in geometries(path).values())
    assert summary.settled_pairs + summary.half_still_pairs > 0


def test_two_pictures_of_a_turntable_stay_ambiguous_and_the_filter_is_advised(tmp_path):
    scene = rough_scenes.turntable(np.random.default_rng(0), 2, 400)
    summary = raygem.colmap.verify(path := stored(scene, tmp_path), in_place=True)
    assert geometries(path)[1, 2].config == Config.MULTIPLE
    assert "--filter-stationary-matches" in str(summary)


@pytest.mark.parametrize("prior", [1, 0], ids=["ours", "delegated"])
def test_the_filter_of_stationary_matches_leaves_the_turntable(tmp_path, prior):
    scene = rough_scenes.turntable(np.random.default_rng(0), 5, 400)
    execute(path := stored(scene, tmp_path), "UPDATE cameras SET prior_focal_length = ?", prior)
    flags = ["--filter-stationary-matches", "--trust-calibration"]
    assert main(["verify", str(path), "--in-place", *flags]) == 0
    assert outcomes.share_kept(path, scene) > 0.98
    for (first, second), geometry in geometries(path).items():
        assert len(geometry.inlier_matches) <= scene.matches[first - 1, second - 1][1].sum() + 3
    if prior:
        model = outcomes.reconstruct(path, scene)
        assert model.images == 5
        assert model.worst_deg < 1


def test_the_filter_may_leave_no_match(tmp_path):
    scene = rough_scenes.turntable(np.random.default_rng(0), 3)
    scene.matches = {pair: (all_[~true], None) for pair, (all_, true) in scene.matches.items()}
    options = {"filter_stationary_matches": True, "threshold_px": 8, "report": tmp_path / "page"}
    summary = raygem.colmap.verify(stored(scene, tmp_path), in_place=True, **options)
    assert summary.by_status["too_few_rows"].frame_pairs == 3
