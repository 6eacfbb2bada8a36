"""Find an angle. Nothing moves: pass the rotation to one of the `rotate_*` functions."""

from collections.abc import Iterable

from bpy.types import Object

from ..core import Axis, Rotation
from ..core.rotation import check_axis
from ..scene.angles.folds import Fold, fold_at
from ..scene.angles.swings import swing
from ._context import Indices, all_updated, issue_warnings, mesh_selection, visible_scene


def align_rotation(axis: Axis, start: Iterable[float], target: Iterable[float]) -> Rotation:
    """The shorter turn that makes the point `start` face `target`, seen along the axis."""
    check_axis(axis)
    return Rotation(axis, axis.angle_between(start, target))


def fold_angle(obj: Object, axis: Axis, faces: Indices = None) -> float:
    """The angle between some faces, by default the selected, and their neighbor on the axis.

    It is measured on the side of the normals: π is flat, and π/2 a square inside corner.
    """
    return _fold(obj, axis, faces).angle


def fold_rotation(obj: Object, axis: Axis, angle: float, faces: Indices = None) -> Rotation:
    """The turn of those faces after which `fold_angle` is `angle`."""
    return _fold(obj, axis, faces).turn_to(angle)


def swing_rotation(
    objects: Iterable[Object], limit: Rotation, gap: float = 0.0, free_hinge: bool = False
) -> Rotation:
    """The part of `limit` up to where the objects first touch other visible geometry.

    Of meshes in Edit Mode, the selection swings. `gap` is a distance to leave. With `free_hinge`,
    contact close to the axis does not count. Raises `AxisRotateError` if nothing is hit within
    the limit, or the way is blocked from the start.
    """
    found = swing(all_updated(objects), limit, gap, free_hinge, visible_scene())
    issue_warnings(found.warnings)
    return found.turn


def _fold(obj: Object, axis: Axis, faces: Indices) -> Fold:
    check_axis(axis)
    with mesh_selection(obj, faces=faces) as part:
        return fold_at([part], axis)
