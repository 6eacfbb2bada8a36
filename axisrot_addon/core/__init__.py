"""Axes, rotations and their explanation, on the standard library alone.

>>> turn = Rotation.from_degrees(Axis((0, 0, 1)), 90)
>>> turn.apply((1, 0, 0))
(0.0, 1.0, 0.0)
"""

from .axis import Axis
from .checks import AxisRotateError
from .explanation import explain
from .motion import Motion
from .rotation import Rotation

__all__ = ["Axis", "AxisRotateError", "Motion", "Rotation", "explain"]
