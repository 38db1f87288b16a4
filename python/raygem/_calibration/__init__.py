"""A better calibration from the matches of several frame pairs."""

from ._input import FramePair
from ._refine import refine_calibration, refine_rigs
from ._result import DOUBTFUL_FOCAL_SD, Calibration, CameraChange

__all__ = [
    "DOUBTFUL_FOCAL_SD",
    "Calibration",
    "CameraChange",
    "FramePair",
    "refine_calibration",
    "refine_rigs",
]
