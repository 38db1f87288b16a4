"""What a refinement of the calibration returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from .._rig import Rig
from .._stored import stored_as_part_of

Triple: TypeAlias = tuple[float, float, float]

DOUBTFUL_FOCAL_SD = 0.05  # as in the library's tuning.h

# COLMAP's models without a radial term: the least one that has it, and how many terms that adds.
_WITH_RADIAL = {
    "SIMPLE_PINHOLE": ("SIMPLE_RADIAL", 1),
    "PINHOLE": ("OPENCV", 4),
    "SIMPLE_FISHEYE": ("SIMPLE_RADIAL_FISHEYE", 1),
    "FISHEYE": ("OPENCV_FISHEYE", 4),
}
_ONE_FOCAL = {"SIMPLE_PINHOLE", "SIMPLE_RADIAL", "RADIAL"}
_ONE_FOCAL |= {"SIMPLE_FISHEYE", "SIMPLE_RADIAL_FISHEYE", "RADIAL_FISHEYE"}
_TWO_FOCALS = {"PINHOLE", "OPENCV", "FULL_OPENCV", "FISHEYE", "OPENCV_FISHEYE"}


@stored_as_part_of("raygem")
@dataclass(frozen=True, slots=True)
class CameraChange:
    """What moved in one camera, and how surely.

    A standard deviation is infinite if the matches say nothing of that parameter.
    """

    focal_factor: float = 1.0
    """It multiplies both focal lengths."""
    focal_sd: float = math.inf
    """Relative: 0.01 is 1%."""
    radial_change: float = 0.0
    """It is added to k1."""
    radial_sd: float = math.inf
    turn_deg: Triple = (0.0, 0.0, 0.0)
    """A rotation vector in the camera's own frame, against the first camera of its rig."""
    turn_sd_deg: Triple = (math.inf, math.inf, math.inf)
    baseline_swing_deg: float = 0.0
    """By how much the direction from the first camera to this one changed."""
    miss_px: float = math.inf
    """The standard deviation of its true matches' misses, after the change."""
    in_doubt: bool = False
    """The calibration was unknown or is wrong, and the matches give no good one: they fix the focal
    length to no better than 5%, or still miss by over half the threshold."""

    @property
    def moved(self) -> bool:
        has_turned = any(self.turn_deg) or self.baseline_swing_deg != 0
        return self.focal_factor != 1 or self.radial_change != 0 or has_turned

    def applied_to(self, camera: Any) -> tuple[str, list[float]]:
        """The model and parameters of a `pycolmap.Camera`, or of a dictionary, after the change.

        A model without a radial term gives way to the least one with it, if that has moved.
        """
        is_mapping = isinstance(camera, Mapping)
        model = camera["model"] if is_mapping else camera.model
        model = str(getattr(model, "name", model))
        params = [float(value) for value in (camera["params"] if is_mapping else camera.params)]
        if self.focal_factor == 1 and self.radial_change == 0:
            return model, params
        if model not in _ONE_FOCAL | _TWO_FOCALS:
            raise ValueError(f"this change is not that of a camera with the model {model}")
        focals = 1 if model in _ONE_FOCAL else 2
        params[:focals] = [focal * self.focal_factor for focal in params[:focals]]
        if self.radial_change != 0:
            model, added = _WITH_RADIAL.get(model, (model, 0))
            params += [0.0] * added
            params[focals + 2] += self.radial_change
        return model, params

    def __str__(self) -> str:
        parts = []
        if self.focal_factor != 1:
            spread = _spread(self.focal_sd * self.focal_factor, ".3f")
            parts.append(f"focal length × {self.focal_factor:.3f}{spread}")
        if self.radial_change != 0:
            parts.append(f"k1 {self.radial_change:+.3f}{_spread(self.radial_sd, '.3f')}")
        if angle := math.hypot(*self.turn_deg):
            axis = max(range(3), key=lambda axis: abs(self.turn_deg[axis]))
            spread = _spread(self.turn_sd_deg[axis], ".2f")
            parts.append(
                f"turned by {angle:.2f}{spread} degrees, most about its {'xyz'[axis]} axis"
            )
        if self.baseline_swing_deg != 0:
            parts.append(f"its baseline swung by {self.baseline_swing_deg:.2f} degrees")
        if self.in_doubt:
            parts.append("in doubt, as the matches give no sure calibration")
        return ", ".join(parts) or "unchanged"


def _spread(deviation: float, form: str) -> str:
    return f" ± {deviation:{form}}" if math.isfinite(deviation) else ""


@stored_as_part_of("raygem")
@dataclass(frozen=True, eq=False, slots=True)
class Calibration:
    """A rig after `refine_calibration`."""

    rig: Rig
    """The very one that was given, if nothing moved."""
    cameras: tuple[CameraChange, ...]

    @property
    def moved(self) -> bool:
        return any(camera.moved for camera in self.cameras)

    @property
    def in_doubt(self) -> bool:
        return any(camera.in_doubt for camera in self.cameras)

    def __str__(self) -> str:
        return "\n".join(f"camera {index}: {camera}" for index, camera in enumerate(self.cameras))
