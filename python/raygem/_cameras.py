"""Camera calibrations in the forms that users have."""

from collections.abc import Mapping
from importlib.util import find_spec
from typing import Any

import numpy as np

from ._arrays import Doubles, as_finite, check_shape
from ._lenses import BrownConrady, Camera, Fisheye, LensCamera, NoDistortion, SphericalCamera
from ._peer_cameras import PeerCamera

_OPENCV_COUNTS = (4, 5, 8, 12, 14)

# COLMAP's models, which PoseLib shares, and their parameters. These are cases of OpenCV's two.
_OPENCV_MODELS = {
    "SIMPLE_PINHOLE": "f cx cy",
    "PINHOLE": "fx fy cx cy",
    "SIMPLE_RADIAL": "f cx cy k",
    "RADIAL": "f cx cy k1 k2",
    "OPENCV": "fx fy cx cy k1 k2 p1 p2",
    "FULL_OPENCV": "fx fy cx cy k1 k2 p1 p2 k3 k4 k5 k6",
    "SIMPLE_FISHEYE": "f cx cy",
    "FISHEYE": "fx fy cx cy",
    "SIMPLE_RADIAL_FISHEYE": "f cx cy k",
    "RADIAL_FISHEYE": "f cx cy k1 k2",
    "OPENCV_FISHEYE": "fx fy cx cy k1 k2 k3 k4",
}
_SPHERICAL_MODELS = {"EQUIRECTANGULAR": "w h", "SPHERICAL": "w h"}
_PEER_MODELS = {
    "FOV": "fx fy cx cy omega",
    "SIMPLE_DIVISION": "f cx cy k",
    "DIVISION": "fx fy cx cy k",
    "EUCM": "fx fy cx cy alpha beta",
    "THIN_PRISM_FISHEYE": "fx fy cx cy k1 k2 p1 p2 k3 k4 sx1 sy1",
    "RAD_TAN_THIN_PRISM_FISHEYE": "fx fy cx cy k0 k1 k2 k3 k4 k5 p0 p1 s0 s1 s2 s3",
}
_MODELS = _OPENCV_MODELS | _SPHERICAL_MODELS | _PEER_MODELS


def read_camera(camera: Any, name: str) -> Camera:
    if isinstance(camera, Mapping):
        for key in ("model", "params"):
            if key not in camera:
                raise ValueError(f"{name} lacks the key {key!r}: it has {list(camera)}")
        model = getattr(camera["model"], "name", camera["model"])
        return _read_model(str(model), camera["params"], ("pycolmap", "poselib"), name)
    if hasattr(camera, "cam_from_img"):
        if camera.model.name == "INVALID":
            raise ValueError(f"{name} has no camera model")
        return _read_model(camera.model.name, camera.params, ("pycolmap",), name)
    if hasattr(camera, "unproject"):
        if camera.model_id < 0:
            raise ValueError(f"{name} has a camera model that poselib does not know")
        return _read_model(camera.model_name(), camera.params, ("poselib",), name)
    if not hasattr(camera, "__len__") and not hasattr(camera, "__dlpack__"):
        raise TypeError(
            f"{name} must be a 3×3 matrix, a pair (K, distortion), a pycolmap.Camera, "
            f"a poselib.Camera or a dictionary, not {camera!r}"
        )
    if isinstance(camera, tuple | list) and len(camera) == 2:
        return _read_opencv(camera[0], camera[1], None, name)
    if isinstance(camera, tuple | list) and len(camera) == 3 and isinstance(camera[2], str):
        return _read_opencv(camera[0], camera[1], camera[2], name)
    return LensCamera(_read_intrinsics(camera, name), NoDistortion())


def _read_intrinsics(intrinsics: object, name: str) -> Doubles:
    matrix = as_finite(intrinsics, name)
    check_shape(matrix.shape, (3, 3), name)
    last = matrix[2, 2]
    if np.abs(matrix[2, :2]).max() > 1e-9 * abs(last) or np.linalg.det(matrix) == 0:
        raise ValueError(f"{name} must have the form [[fx, skew, cx], [0, fy, cy], [0, 0, 1]]")
    # A negated K is the same camera, but this one might as well look the other way.
    if last < 0 and max(matrix[0, 0], matrix[1, 1]) > 0:
        raise ValueError(
            f"the last entry of {name} is negative, as for a camera that looks along -z: "
            "make it look along +z, and put the half turn into its extrinsics"
        )
    return np.asarray(matrix / last)


def _with_distortion(intrinsics: Doubles, coefficients: Doubles, fisheye: bool) -> Camera:
    if fisheye:
        return LensCamera(intrinsics, Fisheye(coefficients))
    lens = BrownConrady(coefficients) if coefficients.any() else NoDistortion()
    return LensCamera(intrinsics, lens)


def _read_opencv(intrinsics: object, distortion: object, kind: str | None, name: str) -> Camera:
    if kind not in (None, "fisheye"):
        raise ValueError(f"the third entry of {name} can only be 'fisheye', not {kind!r}")
    matrix = _read_intrinsics(intrinsics, f"the matrix of {name}")
    what = f"the distortion of {name}"
    coefficients = as_finite([] if distortion is None else distortion, what)
    counts = (4,) if kind else _OPENCV_COUNTS
    if coefficients.size not in (0, *counts) or np.squeeze(coefficients).ndim > 1:
        raise ValueError(
            f"{what} must be a list of {' or '.join(map(str, counts))} coefficients, "
            f"not of shape {coefficients.shape}"
        )
    return _with_distortion(matrix, coefficients.ravel(), kind == "fisheye")


def _read_model(model: str, values: object, libraries: tuple[str, ...], name: str) -> Camera:
    params = as_finite(values, f"the params of {name}").ravel()
    if model not in _MODELS:
        return _read_newer_model(model, params, name)
    names = _MODELS[model].split()
    if len(params) != len(names):
        raise ValueError(
            f"{name} has {len(params)} parameters, but {model} takes {len(names)}: "
            + ", ".join(names)
        )
    focals = params[: 1 if names[0] == "f" else 2]
    if not focals.all():
        raise ValueError(f"{name} has a focal length or a size of 0")
    if model in _SPHERICAL_MODELS:
        return SphericalCamera(*params.tolist())
    if model in _OPENCV_MODELS:
        cx, cy, *coefficients = params[len(focals) :]
        intrinsics = np.array([[focals[0], 0, cx], [0, focals[-1], cy], [0, 0, 1]])
        return _with_distortion(intrinsics, np.array(coefficients), model.endswith("FISHEYE"))
    for library in filter(find_spec, libraries):
        if (camera := PeerCamera(library, model, params.tolist())).build() is not None:
            return camera
    raise ValueError(f"{name} has the model {model}, which needs a recent pycolmap")


def _read_newer_model(model: str, params: Doubles, name: str) -> Camera:
    """Only pycolmap can count the parameters of a model that we have not heard of."""
    camera = PeerCamera("pycolmap", model, params.tolist())
    built = camera.build() if model != "INVALID" and find_spec("pycolmap") else None
    if built is None:
        raise ValueError(f"{name} has the unknown model {model!r}: use one of {', '.join(_MODELS)}")
    if not built.verify_params():
        raise ValueError(
            f"{name} has {len(params)} parameters, but {model} takes {built.params_info}"
        )
    return camera
