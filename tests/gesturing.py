"""The moves that the plays in the real window share."""

import math

import bpy
import numpy as np
import staging as s
from real_window import puppet as p

HINGE = (0.3, 1, 1)  # a point on the cube's top back edge
OPEN = [(1, 3), (1, 1)] * 2  # Y and Z of its top's corners, a quarter turn later


def cube():
    return s.local(bpy.data.objects["Cube"])


def lid():
    """A cube in Edit Mode, with only its top selected and no edge clicked."""
    return s.pick(s.edit(s.cube()), lambda co: co.z > 0)


def start():
    yield from p.ready()
    yield from p.press("R", shift=True, alt=True)


def grab(point=HINGE):
    yield from start()
    yield from p.click(p.pixel(point))


def circle(first, last, center=HINGE, **modifiers):
    """Carry the pointer around the hinge as the lid goes, from one angle to another."""
    for angle in np.radians(np.linspace(first, last, 2 + abs(last - first) // 30)):
        yield from p.move(p.pixel(np.add(center, (0, -np.cos(angle), np.sin(angle)))), **modifiers)


def enter(text):
    yield from p.type_text(text)
    yield from p.press("RET")


def last_angle():
    return math.degrees(bpy.context.window_manager.operators[-1].properties.angle)


def is_running():
    return any("AXISROT" in operator.bl_idname for operator in p.window().modal_operators)
