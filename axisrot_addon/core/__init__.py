"""Axes, rotations and their explanation. Needs only the standard library, and no Blender.

Points are columns of three numbers (x, y, z), all in one space, which in Blender is world space.
Angles are in radians. Bad input raises `AxisRotateError`.

Example:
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
