"""Getting back what was meant from Blender's single-precision properties."""

import math
from collections.abc import Iterable

import numpy as np

from ..core.vectors import Vector

# A property turns infinity into the largest single-precision number.
_INFINITE = float(np.finfo(np.float32).max)


def intended_number(value: float) -> float:
    return math.copysign(math.inf, value) if abs(value) >= _INFINITE else value


def intended_vector(values: Iterable[float]) -> Vector:
    x, y, z = map(intended_number, values)
    return x, y, z


def intended_angle(value: float) -> float:
    """The roundest number of degrees that arrives as this value: 1.57079637 is exactly 90°."""
    angle = intended_number(value)
    if math.isfinite(angle):
        for decimals in range(4):
            candidate = math.radians(round(math.degrees(angle), decimals))
            if abs(candidate - angle) <= abs(float(np.spacing(np.float32(angle)))):
                return candidate
    return angle
