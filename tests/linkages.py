"""Mechanisms for tests. Their points are complex numbers in a tilted plane."""

import bpy
import numpy as np
from mathutils import Euler, Matrix, Vector
from staging import api, link

PLANE = Matrix.Translation((3, -2, 5)) @ Euler((0.3, -0.8, 2.1)).to_matrix().to_4x4()


def place(point):
    return PLANE @ Vector((complex(point).real, complex(point).imag, 0))


def pin(point):
    return api.Axis(PLANE.col[2][:3], place(point)[:])


def rail(start, end):
    return api.Axis((place(end) - place(start))[:], place(start)[:])


def marker(point, name="Marker", parent=None):
    obj = link(name=name, location=place(point))
    bpy.context.view_layer.update()
    if parent:
        obj.parent = parent
        obj.matrix_parent_inverse = parent.matrix_world.inverted()
    return obj


def bar(pivot, tip, name, parent=None):
    """Return a marker at the tip of a bar, and the bar's hinge."""
    obj = marker(tip, name, parent)
    return obj, api.Hinge(api.add_hinge([obj], pin(pivot)))


def spot(obj, space=None):
    """Where an object is in the plane, or in the plane as an object carries it."""
    bpy.context.view_layer.update()
    plane = PLANE if space is None else space.matrix_world @ PLANE
    x, y, z = plane.inverted() @ obj.matrix_world.translation
    assert abs(z) < 1e-3
    return complex(x, y)


def rocker_pin(t, crank=1, coupler=3, rocker=2.5, base=3.2):
    """Where two circles meet."""
    tip = crank * np.exp(1j * t)
    distance = abs(base - tip)
    along = (coupler**2 - rocker**2 + distance**2) / (2 * distance)
    return tip + (base - tip) / distance * (along + 1j * np.sqrt(coupler**2 - along**2))


class FourBar:
    """A crank at 0 that carries a coupler, and a rocker at `base`. Both end at `joint`."""

    def __init__(self, tip=1, joint=None, base=3.2, parent=None):
        self.joint = rocker_pin(0) if joint is None else joint
        self.crank, self.leader = bar(0, tip, "Crank", parent)
        self.coupler, self.coupler_hinge = bar(tip, self.joint, "Coupler", self.crank)
        self.rocker, self.rocker_hinge = bar(base, self.joint, "Rocker", parent)

    def close(self):
        api.close_loop(self.leader, self.coupler, self.rocker, pin(self.joint))
        return self

    def error(self, angles, formula=rocker_pin, space=None):
        """How far the coupler's or the rocker's end gets from where a formula has it."""
        errors = []
        for angle in angles:
            self.leader.angle = angle
            errors += [
                abs(spot(end, space) - formula(angle)) for end in (self.coupler, self.rocker)
            ]
        return max(errors)
