"""The hinge between two copies of an object, one shut and one open.

Every rigid motion is a rotation around some axis and a slide along it (Chasles' theorem). So this
finds the motion that takes one copy to the other, and takes it apart.
"""

from typing import NamedTuple, cast

import numpy as np
from bpy.types import Mesh, Object

from ...core import AxisRotateError, Motion, Rotation
from ...geometry.arrays import Floats, as_float64, lengths, transform_points
from ...geometry.dial import recenter_axis
from ...geometry.registration import RigidMatcher, fit_rigid_motion
from ..access.mesh import meshes
from ..access.placement import invertible_world_matrix
from .anchored_axis import AnchoredAxis

# An object's origin and the tips of its three axes, which stand in for its vertices.
_FRAME_POINTS = as_float64([(0, 0, 0), *np.eye(3)])

# Two copies match within the sum of these. Both allow for transforms applied in single precision.
_SHAPE_TOLERANCE = 1e-4  # A share of the shape's radius.
_POSITION_TOLERANCE = 1e-6  # A share of its distance from the world's origin.

# Radians. A smaller turn moves no vertex beyond `_SHAPE_TOLERANCE`, so its axis would be noise.
_MIN_ANGLE = 1e-4

# A slide counts from a tenth of the tolerance: fitted to all vertices, it is surer than any one.
_MIN_SLIDE_DIVISOR = 10


class Poses(NamedTuple):
    """The motion that takes one copy of an object to another, in world space.

    Attributes:
        turn: The rotation around the hinge.
        slide: The distance moved along the hinge's axis, in Blender units. A true hinge has 0.
    """

    turn: Rotation
    slide: float


def poses(start: Object, end: Object) -> Poses:
    """Return the hinge and the angle that take one copy of an object to another."""
    start_local, end_local = _points_to_match(start, end)
    worlds = invertible_world_matrix(start), invertible_world_matrix(end)
    before = transform_points(worlds[0], start_local)
    after = transform_points(worlds[1], end_local)

    start_center = before.mean(axis=0)
    radius = lengths(before - start_center).max()
    distance = lengths([start_center, after.mean(axis=0)]).max()
    tolerance = _SHAPE_TOLERANCE * radius + _POSITION_TOLERANCE * distance
    names = f'"{start.name}" and "{end.name}"'

    matrix = _find_rigid_motion(before, after, worlds, tolerance)
    if matrix is None:
        reflected = after * (-1, 1, 1)
        is_mirrored = _find_rigid_motion(before, reflected, worlds, tolerance) is not None
        cause = "are mirror images" if is_mirrored else "differ in scale or shape"
        raise AxisRotateError(
            f"{names} {cause}, so no turn takes one to the other. Use a plain copy"
        )

    turn, slide = Rotation.from_motion(Motion.from_matrix(matrix))
    if turn.angle < _MIN_ANGLE:
        raise AxisRotateError(
            f"{names} face the same way, so there is no hinge. Turn one into its open pose"
        )
    origin = recenter_axis(turn.axis, start_center).origin
    hinge = AnchoredAxis(turn.axis.direction, origin, start)
    has_slide = abs(slide) > tolerance / _MIN_SLIDE_DIVISOR
    return Poses(Rotation(hinge, turn.angle), slide if has_slide else 0.0)


def _find_rigid_motion(
    before: Floats, after: Floats, worlds: tuple[Floats, Floats], tolerance: float
) -> Floats | None:
    """Return the (4, 4) rigid motion that takes one set of points onto another, if there is one.

    A symmetric shape has several. So the surest evidence is tried first: the order of the
    vertices, then the objects' transforms, and only then the shapes alone.

    Args:
        before, after: (n, 3) and (m, 3) world-space points.
        worlds: The two objects' world matrices.
        tolerance: How far a moved point may be from its match.
    """

    def matches_in_order(motion: Floats) -> bool:
        return bool(lengths(transform_points(motion, before) - after).max() <= tolerance)

    if len(before) == len(after):
        by_vertex_order = fit_rigid_motion(before, after)
        if matches_in_order(by_vertex_order):
            return by_vertex_order
        if matches_in_order(fit_rigid_motion(before, after, mirrored=True)):
            return None

    matcher = RigidMatcher(before, after, tolerance)
    start_frame = transform_points(worlds[0], _FRAME_POINTS)
    end_frame = transform_points(worlds[1], _FRAME_POINTS)
    by_transforms = fit_rigid_motion(start_frame, end_frame)
    return by_transforms if matcher.matches_under(by_transforms) else matcher.likeliest_motion()


def _points_to_match(start: Object, end: Object) -> tuple[Floats, Floats]:
    """Return (n, 3) local points for each object.

    These are its vertices. If both have the same, or too few to fix a motion, only the objects'
    transforms can tell, so `_FRAME_POINTS` stand in.
    """
    if start.data != end.data:
        start_points = _local_vertices(start)
        end_points = _local_vertices(end)
        have_enough = min(len(start_points), len(end_points)) >= 3
        if have_enough and not np.array_equal(start_points, end_points):
            return start_points, end_points
    return _FRAME_POINTS, _FRAME_POINTS


def _local_vertices(obj: Object) -> Floats:
    """Return the (n, 3) vertices of a mesh, curve, surface or text. Other objects have none."""
    if obj.type == "MESH":
        points = as_float64(meshes.positions(cast(Mesh, obj.data)))
        meshes.check_finite(obj, points)
        return points
    if obj.type not in ("CURVE", "SURFACE", "FONT"):
        return np.empty((0, 3))
    try:
        mesh = obj.to_mesh()  # A curve with nothing to draw gives None.
        return np.empty((0, 3)) if mesh is None else as_float64(meshes.positions(mesh))
    finally:
        obj.to_mesh_clear()
