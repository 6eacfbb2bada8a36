"""Getting back what was meant from Blender's single-precision properties."""

import math
from collections.abc import Iterable

import numpy as np

from ...core.vectors import Vector

# A property turns infinity into the largest single-precision number.
_FLOAT32_MAX = float(np.finfo(np.float32).max)
_MAX_DECIMALS = 3  # of a degree: as many as an angle's field shows


def intended_number(value: float) -> float:
    """Return a property's value, or infinity if that is what it was set to."""
    return math.copysign(math.inf, value) if abs(value) >= _FLOAT32_MAX else value


def intended_vector(values: Iterable[float]) -> Vector:
    """Return the `intended_number` of each of three components."""
    x, y, z = map(intended_number, values)
    return x, y, z


def intended_angle(value: float) -> float:
    """Return, in radians, the roundest number of degrees that a property stores as this value.

    For example, 1.57079637 becomes exactly 90°. An angle that is near no round one stays as it is.
    """
    angle = intended_number(value)
    if not math.isfinite(angle):
        return angle
    float32_spacing = abs(float(np.spacing(np.float32(angle))))
    for decimals in range(_MAX_DECIMALS + 1):
        candidate = math.radians(round(math.degrees(angle), decimals))
        if abs(candidate - angle) <= float32_spacing:
            return candidate
    return angle
