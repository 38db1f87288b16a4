"""Rough calibrations: refined, named, written only on demand, and else left to COLMAP."""

import pickle

import numpy as np
import pycolmap
import pytest
from pycolmap import TwoViewGeometryConfiguration as Config

import outcomes
import raygem.colmap
import rough_scenes
from raygem._colmap_command import main
from rig_databases import STILL, WRONG_COUNT, Scene, camera, dump, execute, geometries, pose


@pytest.fixture
def paths(tmp_path):
    return tmp_path / "given.db", tmp_path / "verified.db"


def stored(path, name, count=6):
    scene = rough_scenes.SYNTHETIC[name](np.random.default_rng(1), count=count)
    rough_scenes.write(path, scene)
    return scene


@pytest.mark.parametrize("name", [each for each in rough_scenes.SYNTHETIC if "wall" not in each])
def test_a_rough_scene_keeps_its_matches_and_gives_a_model(paths, name):
    given, verified = paths
    scene = stored(given, name)
    summary = raygem.colmap.verify(given, verified)
    assert bool(summary.cameras) == (name != "exact")
    assert summary.unchecked_cameras == []
    assert summary.by_status["delegated"].image_pairs == 0
    assert dump(verified, geometries_too=False) == dump(given, geometries_too=False)
    assert outcomes.share_kept(verified, scene) > 0.99
    assert np.median(outcomes.rotation_errors_deg(verified, scene)) < 0.2
    model = outcomes.reconstruct(verified, scene)
    assert model.images == 6
    assert model.worst_deg < 0.5


def test_a_good_calibration_gives_what_trusting_it_does(paths):
    given, verified = paths
    stored(given, "exact")
    raygem.colmap.verify(given, verified, write_calibration=True)
    raygem.colmap.verify(given, in_place=True, trust_calibration=True)
    assert dump(verified) == dump(given)


def test_a_trusted_calibration_is_neither_refined_nor_doubted(paths):
    scene = stored(paths[0], "crop factor unknown")
    summary = raygem.colmap.verify(*paths, trust_calibration=True)
    assert (summary.cameras, summary.by_status["delegated"].image_pairs) == ([], 0)
    assert outcomes.share_kept(paths[1], scene) < 0.7


def test_a_camera_that_is_off_is_named_and_goes_with_its_geometries(paths, tmp_path):
    stored(paths[0], "focal length 10% long")
    execute(paths[0], "UPDATE images SET name = '<b>.jpg' WHERE image_id = 1")
    summary = raygem.colmap.verify(*paths, report=tmp_path / "report.html")
    (camera,) = summary.cameras
    assert camera.change.focal_factor == pytest.approx(1 / 1.1, rel=0.01)
    assert camera.stored.focal_length == pytest.approx(3300)
    assert "Camera 1, of '<b>.jpg': focal length × 0.9" in str(summary)
    assert "--write-calibration" in str(summary)
    assert pickle.loads(pickle.dumps(summary)) == summary
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "focal length × 0.9" in page
    assert "SIMPLE_RADIAL 3300, " in page
    assert "<b>" not in page

    inverse = np.linalg.inv(camera.refined.calibration_matrix())
    for geometry in geometries(paths[1]).values():
        assert geometry.config == Config.UNCALIBRATED
        assert geometry.camera1 == geometry.camera2 == camera.refined
        assert np.allclose(geometry.F, inverse.T @ geometry.E @ inverse, atol=1e-12)


def test_a_lens_is_written_on_demand_in_a_model_that_can_hold_it(paths):
    given, verified = paths
    stored(given, "distortion unknown")
    guess = np.array([4800.0, 2000, 1500]).tobytes()
    execute(given, "UPDATE cameras SET model = 0, params = ?, prior_focal_length = 0", guess)
    assert main(["verify", str(given), "-o", str(verified), "--write-calibration"]) == 0
    with pycolmap.Database.open(verified) as database:
        camera = database.read_camera(1)
    assert (camera.model_name, camera.has_prior_focal_length) == ("SIMPLE_RADIAL", True)
    assert camera.params == pytest.approx([3000, 2000, 1500, -0.1], rel=0.02)
    found = geometries(verified).values()
    assert all(each.config == Config.CALIBRATED and each.camera1 is None for each in found)
    assert raygem.colmap.verify(verified, in_place=True).cameras == []


def test_extrinsics_are_written_on_demand_and_keep_their_baseline(paths):
    given, verified = paths
    scene = stored(given, "extrinsics 0.5° off")
    (camera,) = raygem.colmap.verify(given, verified, write_calibration=True).cameras
    assert camera.camera_id == 2
    assert np.linalg.norm(camera.change.turn_deg) == pytest.approx(0.5, abs=0.05)
    with pycolmap.Database.open(verified) as database:
        pose = database.read_rig(1).sensor_from_rig(database.read_camera(2).sensor_id)
    truth = pycolmap.Rotation3d(scene.rotations[1] @ scene.rotations[0].T)
    assert np.degrees(pose.rotation.angle_to(truth)) < 0.05
    assert np.linalg.norm(pose.translation) == pytest.approx(0.6)
    assert np.allclose(camera.refined_cam_from_rig.matrix(), pose.matrix())
    assert np.allclose(camera.stored_cam_from_rig.matrix(), scene.cams_from_rig[1].matrix())
    changed = set(dump(verified, geometries_too=False)) - set(dump(given))
    assert [line.split()[2] for line in changed] == ['"rig_sensors"']


def test_a_delegated_pair_is_stored_as_colmap_stores_it(paths):
    stored(paths[0], "no prior", count=2)
    raygem.colmap.verify(*paths, trust_calibration=True)
    with pycolmap.Database.open(paths[0]) as database:
        views = [(database.read_camera(1), database.read_keypoints(key)[:, :2]) for key in (1, 2)]
        options = {"ransac": {"random_seed": 0}}
        found = pycolmap.estimate_two_view_geometry(
            *views[0], *views[1], database.read_matches(1, 2), options
        )
        database.write_two_view_geometry(1, 2, found)
    assert found.camera1 is not None
    query = "SELECT * FROM two_view_geometries"
    assert execute(paths[1], query) == execute(paths[0], query)


def test_cameras_with_one_image_and_no_prior_go_to_colmap(paths):
    scene = stored(paths[0], "a rough camera for each image", count=3)
    execute(paths[0], "UPDATE cameras SET prior_focal_length = 0")
    summary = raygem.colmap.verify(*paths, write_calibration=True)
    assert (summary.by_status["delegated"].image_pairs, summary.doubted_pairs) == (3, 0)
    assert outcomes.share_kept(paths[1], scene) > 0.98
    assert dump(paths[1], geometries_too=False) == dump(paths[0], geometries_too=False)


def test_a_focal_length_that_the_motion_hides_gives_inliers_but_no_pose(paths, tmp_path):
    """Without a turn, any focal length fits. The last frame repeats the first."""
    steps = [pose(shift=(0.3 * step, 0.1 * step**2, -0.5 * step)) for step in (0, 1, 2, 3, 0)]
    Scene(paths[0], [STILL], steps, cameras=[camera(trusted=False)])
    summary = raygem.colmap.verify(*paths, write_calibration=True, poses=tmp_path / "poses")
    assert summary.by_status["uncalibrated"].image_pairs == 9
    assert (summary.by_status["delegated"].image_pairs, summary.doubted_pairs) == (1, 0)
    assert "in doubt" in str(summary.cameras[0])
    assert dump(paths[1], geometries_too=False) == dump(paths[0], geometries_too=False)
    assert (tmp_path / "poses").read_text().count('"R": null') == 9

    found = geometries(paths[1])[1, 4]
    assert (found.config, found.cam2_from_cam1, found.camera1) == (Config.UNCALIBRATED, None, None)
    with pycolmap.Database.open(paths[1]) as database:
        pixels = [database.read_keypoints(key)[WRONG_COUNT:, :2] for key in (1, 4)]
    assert max(pycolmap.compute_squared_sampson_error(*pixels, found.F)) < 2**2


def test_a_prior_that_the_motion_cannot_check_is_named(paths):
    Scene(paths[0], [STILL], [pose(shift=(0.1 * step, 0, -0.5 * step)) for step in range(4)])
    summary = raygem.colmap.verify(*paths)
    assert (summary.cameras, summary.unchecked_cameras) == ([], [1])
    assert "1 focal length was taken on trust" in str(summary)


def test_a_camera_that_no_calibration_fits_goes_to_colmap(paths):
    """Its pictures were zoomed."""
    rng = np.random.default_rng(5)
    scene, centre = rough_scenes.snapshots(rng, count=6, prior=False), np.array([2000, 1500])
    scene.keypoints = [(each - centre) * rng.uniform(0.7, 1.4) + centre for each in scene.keypoints]
    rough_scenes.write(paths[0], scene)
    summary = raygem.colmap.verify(*paths)
    assert summary.by_status["delegated"].image_pairs >= 12
    assert summary.by_status["scale_unobservable"].image_pairs <= 3


def test_pairs_that_no_calibration_serves_go_to_colmap(paths):
    """One image was cropped off its centre, but shares the camera of the others."""
    scene = rough_scenes.snapshots(np.random.default_rng(1), count=8)
    scene.keypoints[3] = (scene.keypoints[3] - [2300, 1300]) * [1.1, 1] + [2000, 1500]
    rough_scenes.write(paths[0], scene)
    summary = raygem.colmap.verify(*paths)
    assert 4 <= summary.doubted_pairs == summary.by_status["delegated"].image_pairs <= 7
    assert summary.total.image_pairs == len(scene.matches)
    assert outcomes.share_kept(paths[1], scene) > 0.98
