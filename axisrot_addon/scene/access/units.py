"""Lengths and angles, written in the scene's units."""

from typing import Any, cast

import bpy
from bpy.types import Scene

from ...core import notation

# By Blender's name for a unit: its size in meters, and its symbol.
_LENGTH_UNITS = {
    "KILOMETERS": (1e3, "km"),
    "METERS": (1.0, "m"),
    "CENTIMETERS": (1e-2, "cm"),
    "MILLIMETERS": (1e-3, "mm"),
    "MICROMETERS": (1e-6, "µm"),
    "MILES": (1609.344, "mi"),
    "FEET": (0.3048, "ft"),
    "INCHES": (0.0254, "in"),
    "THOU": (2.54e-5, "thou"),
}


def length_text(scene: Scene, length: float) -> str:
    """Format a length in Blender units as text in the scene's unit, such as "25 mm"."""
    units = scene.unit_settings
    if units.system == "NONE":
        return _format_number(length)
    meters = length * units.scale_length
    if units.length_unit in _LENGTH_UNITS:  # Blender's own function always picks the unit itself.
        meters_per_unit, symbol = _LENGTH_UNITS[units.length_unit]
        return f"{_format_number(meters / meters_per_unit)} {symbol}"
    return str(cast(Any, bpy.utils.units).to_string(units.system, "LENGTH", meters, precision=4))


def in_degrees(scene: Scene) -> bool:
    """Whether the scene shows angles in degrees, rather than radians."""
    return scene.unit_settings.system_rotation == "DEGREES"


def angle_text(scene: Scene, angle: float) -> str:
    """Format an angle in radians as text in the scene's unit."""
    return notation.degrees(angle) if in_degrees(scene) else f"{notation.number(angle)} rad"


def _format_number(value: float) -> str:
    """Format with four significant digits, but large numbers in full rather than as 1e+04."""
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
