"""Find an angle. Nothing moves: pass the rotation to one of the `rotate_*` functions."""

from collections.abc import Iterable

from bpy.types import Object

from ..core import Axis, Rotation
from ..core.rotation import check_axis
from ..scene.angles.folds import Fold, measure_fold
from ..scene.angles.swings import find_swing
from ._context import Indices, all_updated, issue_warnings, mesh_selection, visible_scene


def align_rotation(axis: Axis, start: Iterable[float], target: Iterable[float]) -> Rotation:
    """Find the shorter rotation that makes one point face another, as seen along an axis.

    Args:
        axis: The line to turn around, in world space.
        start: The point (x, y, z) that would move, in world space.
        target: The point (x, y, z) that it should face, in world space.

    Returns:
        A rotation around `axis` by -π to π radians. Nothing is moved.

    Raises:
        AxisRotateError: One of the points is on the axis.

    Example:
        >>> turn = api.align_rotation(api.Axis((0, 0, 1)), start=(1, 0, 0), target=(0, 5, 2))
        >>> math.degrees(turn.angle)
        90.0
    """
    check_axis(axis)
    return Rotation(axis, axis.angle_between(start, target))


def fold_angle(obj: Object, axis: Axis, faces: Indices = None) -> float:
    """Measure the angle between some faces and the face that they meet on an axis.

    It is measured at the longest edge on the axis that joins one of `faces` to another face.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        axis: The line of the hinge, in world space.
        faces: The indices of the flap's faces, or None for the selected faces.

    Returns:
        The angle in radians, from 0 to 2π, on the side of the normals: π is flat, π/2 is a square
        inside corner, and 3π/2 is a square outside corner.

    Raises:
        AxisRotateError: An index is out of range, or the faces meet no other face on the axis.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> hinge = api.Axis.through((1, 1, 1), (-1, 1, 1))
        >>> round(math.degrees(api.fold_angle(cube, hinge, faces=[0])))
        270
    """
    return _fold(obj, axis, faces).angle


def fold_rotation(obj: Object, axis: Axis, angle: float, faces: Indices = None) -> Rotation:
    """Find the rotation that folds some faces to a given angle with their neighbor.

    Args:
        obj: A mesh object, in Object Mode or Edit Mode.
        axis: The line of the hinge, in world space.
        angle: What `fold_angle` should be afterward, in radians from 0 to 2π. π is flat.
        faces: The indices of the flap's faces, or None for the selected faces.

    Returns:
        The rotation to apply to the flap's vertices. Nothing is moved.

    Raises:
        AxisRotateError: The angle or an index is out of range, or the faces meet no other face on
            the axis.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> hinge = api.Axis.through((1, 1, 1), (-1, 1, 1))
        >>> math.degrees(api.fold_rotation(cube, hinge, math.pi, faces=[0]).angle)
        90.0
    """
    return _fold(obj, axis, faces).turn_to(angle)


def swing_rotation(
    objects: Iterable[Object], limit: Rotation, gap: float = 0.0, free_hinge: bool = False
) -> Rotation:
    """Find how far objects can turn before they touch other visible geometry.

    Args:
        objects: What swings, with its children. Of meshes in Edit Mode, the selection swings.
        limit: The farthest rotation to try, in world space. Its sign says which way to go.
        gap: The distance to leave before the obstacle, in world space. Zero or more.
        free_hinge: Whether to ignore contact close to the axis.

    Returns:
        A rotation with the axis and the hand of `limit`, up to the contact. Nothing is moved.

    Raises:
        AxisRotateError: Nothing is hit within the limit, the way is blocked from the start, the
            objects have no geometry, the limit is zero, or the gap is negative.

    Warns:
        UserWarning: The objects cut into something from the start, which did not stop them.

    Example:
        >>> cube = bpy.data.objects["Cube"]
        >>> _ = bpy.ops.mesh.primitive_plane_add(size=20, location=(0, 0, -1))
        >>> lower_edge = api.Axis((0, 1, 0), (1, 0, -1))
        >>> turn = api.swing_rotation([cube], api.Rotation.from_degrees(lower_edge, 180))
        >>> round(math.degrees(turn.angle))
        90
    """
    result = find_swing(all_updated(objects), limit, gap, free_hinge, visible_scene())
    issue_warnings(result.warnings)
    return result.turn


def _fold(obj: Object, axis: Axis, faces: Indices) -> Fold:
    check_axis(axis)
    with mesh_selection(obj, faces=faces) as selection:
        return measure_fold([selection], axis)
