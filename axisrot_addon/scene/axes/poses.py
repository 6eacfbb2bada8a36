"""The hinge between a shut and an open copy."""

from typing import Any, NamedTuple

import numpy as np
from bpy.types import Object

from ...core import AxisRotateError, Motion, Rotation
from ...geometry.arrays import Floats, as_float64, lengths, transform_points
from ...geometry.dial import recenter_axis
from ...geometry.registration import RigidMatcher, fit_rigid_motion
from ..access.mesh import meshes
from ..access.placement import invertible_world_matrix
from .anchored_axis import AnchoredAxis

_OWN_AXES = as_float64([(0, 0, 0), *np.eye(3)])


class Poses(NamedTuple):
    turn: Rotation
    slide: float  # along the turn's axis


def poses(start: Object, end: Object) -> Poses:
    """The hinge and the angle that take one copy of an object to another."""
    shapes, worlds = _shapes(start, end), [invertible_world_matrix(obj) for obj in (start, end)]
    before, after = map(transform_points, worlds, shapes)
    here, there = before.mean(axis=0), after.mean(axis=0)
    tolerance = 1e-4 * lengths(before - here).max() + 1e-6 * lengths([here, there]).max()
    names = f'"{start.name}" and "{end.name}"'

    motion = _motion(before, after, worlds, tolerance)
    if motion is None:
        mirrored = _motion(before, after * (-1, 1, 1), worlds, tolerance) is not None
        cause = "are mirror images" if mirrored else "differ in scale or shape"
        raise AxisRotateError(
            f"{names} {cause}, so no turn takes one to the other. Use a plain copy"
        )
    turn, slide = Rotation.from_motion(Motion.from_matrix(motion))
    if turn.angle < 1e-4:
        raise AxisRotateError(
            f"{names} face the same way, so there is no hinge. Turn one into its open pose"
        )
    hinge = AnchoredAxis(turn.axis.direction, recenter_axis(turn.axis, here).origin, start)
    return Poses(Rotation(hinge, turn.angle), slide if abs(slide) > tolerance / 10 else 0.0)


def _motion(before: Floats, after: Floats, worlds: list[Floats], tolerance: float) -> Floats | None:
    """The first that the shapes bear out: by vertex order, by the objects' placing, or by shape."""
    if len(before) == len(after):
        in_order = fit_rigid_motion(before, after)
        if lengths(transform_points(in_order, before) - after).max() <= tolerance:
            return in_order
        mirrored = fit_rigid_motion(before, after, mirrored=True)
        if lengths(transform_points(mirrored, before) - after).max() <= tolerance:
            return None
    copy = RigidMatcher(before, after, tolerance)
    as_placed = fit_rigid_motion(
        transform_points(worlds[0], _OWN_AXES), transform_points(worlds[1], _OWN_AXES)
    )
    return as_placed if copy.is_made_by(as_placed) else copy.likeliest_motion()


def _shapes(start: Object, end: Object) -> tuple[Floats, Floats]:
    """Their vertices or, where those are alike or lacking, points on their own axes."""
    if start.data != end.data:
        first, second = _vertices(start), _vertices(end)
        if min(len(first), len(second)) >= 3 and not np.array_equal(first, second):
            return first, second
    return _OWN_AXES, _OWN_AXES


def _vertices(obj: Any) -> Floats:
    if obj.type == "MESH":
        return as_float64(meshes.positions(obj.data))
    if obj.type not in ("CURVE", "SURFACE", "FONT"):
        return np.empty((0, 3))
    try:
        return as_float64(meshes.positions(obj.to_mesh()))
    finally:
        obj.to_mesh_clear()
