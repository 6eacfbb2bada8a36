"""A hinge: an empty on the axis whose Z rotation is the angle. It works without the add-on.

A second empty above it, the mount, has two uses. Limit Rotation measures from a parent, so a
hinge with limits must have one. And under an uneven scale the mount cancels that scale, so that
no step of the hierarchy has shear, which exporters would lose.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Object, Scene, ViewLayer
from mathutils import Euler, Matrix
from numpy.typing import ArrayLike

from ...core import Axis, AxisRotateError
from ...core.rotation import check_axis
from ...geometry.arrays import Floats, affine, as_float64, is_sheared, is_stretched
from ..access.placement import invertible_world_matrix, is_linked, world_matrix
from ..access.relations import (
    child_of_constraint,
    effective_parent,
    is_in_hierarchy,
    shear_warnings,
)
from . import empties
from .hinge_motion import HingeMotion
from .rollback import Rollback, all_or_nothing

_ATTACHMENT = ("parent", "parent_type", "parent_bone", "parent_vertices")


class NewHinge(NamedTuple):
    obj: Object
    warnings: list[str]


def add_hinge(
    objects: Sequence[Object], axis: Axis, motion: HingeMotion, scene: Scene, view_layer: ViewLayer
) -> NewHinge:
    check_axis(axis)
    leaves = checked_hinge_children([empties.with_mount(obj) for obj in objects])
    first, size = leaves[0], max(obj.dimensions.length for obj in objects) / 2 or 1

    def new_empty(name: str, is_hinge: bool) -> Any:
        empty = empties.new_object(f"{first.name} {name}", first, scene, rollback)
        empty.empty_display_type, empty.empty_display_size = "SINGLE_ARROW", size
        empties.lock(empty, but_z_rotation=is_hinge)
        return empty

    with all_or_nothing() as rollback:
        hinge, (order, tilt) = new_empty("Hinge", True), _tilt(axis)
        frame = affine(as_float64(Euler((*tilt, 0), order).to_matrix()), axis.origin)
        above = _attach_like(hinge, first, view_layer)
        if any(is_sheared(world_matrix(obj)) for obj in leaves):
            frame, hinge.scale = _stretched_like(frame, above)
        hinge.rotation_mode = order
        if first.parent is None and not (motion.limits and _is_misread(tilt)):
            hinge.location, hinge.rotation_euler = axis.origin, (*tilt, 0)
        rest = frame @ np.diag([*hinge.scale, 1])

        if is_stretched(above) or (motion.limits and not _has_object_parent(first)):
            mount = new_empty("Hinge Mount", False)
            mount.empty_display_type, mount.empty_display_size = "PLAIN_AXES", size / 8
            place = _unstretched(above, axis.origin) if is_stretched(above) else frame
            _attach_like(mount, first, view_layer)
            _place(mount, above, place)
            hinge.parent, hinge.parent_type = mount, "OBJECT"
            _place(hinge, place, rest)
        elif hinge.parent:
            _place(hinge, above, rest)

        for obj in leaves:
            _hang(obj, hinge, np.linalg.inv(rest) @ above, rollback)
        motion.give_to(hinge, 2, rollback)
        view_layer.update()
    return NewHinge(hinge, shear_warnings(leaves, "Apply the parent's scale first"))


def put_above(obj: Object, parent: Object, view_layer: ViewLayer, rollback: Rollback) -> None:
    """Put a new object, with no scale in the world, between another and its parent."""
    origin = world_matrix(obj)[:3, 3]
    above = _attach_like(parent, obj, view_layer)
    place = _unstretched(above, origin) if is_stretched(above) else affine(np.eye(3), origin)
    _place(parent, above, place)
    _hang(obj, parent, np.linalg.inv(place) @ above, rollback)
    view_layer.update()


def _attach_like(empty: Any, leaf: Object, view_layer: ViewLayer) -> Floats:
    """Give a new empty the parent of a leaf, and return the matrix that this puts above it."""
    if leaf.parent is None:
        return as_float64(np.eye(4))
    for name in _ATTACHMENT:
        setattr(empty, name, getattr(leaf, name))
    view_layer.update()
    return invertible_world_matrix(empty)


def _place(empty: Any, above: Floats, world: Floats) -> None:
    """With a parent, the parent inverse takes the placing and the channels stay as they are."""
    if empty.parent is None:
        empty.matrix_basis = Matrix(world.tolist())
    else:
        inverse = np.linalg.inv(above) @ world @ np.linalg.inv(as_float64(empty.matrix_basis))
        empty.matrix_parent_inverse = Matrix(inverse.tolist())


def _hang(obj: Any, hinge: Object, change: Floats, rollback: Rollback) -> None:
    """`change` takes the space of the object's old parent to that of the hinge."""
    inverse = as_float64(obj.matrix_parent_inverse) if obj.parent else np.eye(4)
    empties.keep_limits_local(obj, rollback)
    rollback.keep(obj, "parent", "parent_type", "matrix_parent_inverse")
    obj.parent, obj.parent_type = hinge, "OBJECT"
    obj.matrix_parent_inverse = Matrix((change @ inverse).tolist())


def _unstretched(above: Floats, origin: ArrayLike) -> Floats:
    """A rigid placing that is only a rotation and a scale away from a stretched parent's."""
    directions = np.linalg.svd(above[:3, :3])[0]
    return affine(directions * np.linalg.det(directions), origin)


def _stretched_like(frame: Floats, above: Floats) -> tuple[Floats, Floats]:
    """A frame and a scale that hand a parent's stretch on to a leaf that it shears.

    That can be done only if the axis is one of the stretch's own.
    """
    seen = frame[:3, :3].T @ above[:3, :3]
    squared = seen @ seen.T
    if np.abs(squared[:2, 2]).max() > 1e-5 * squared.max():
        return frame, np.ones(3)
    squares, ((x, _), (y, _)) = np.linalg.eigh(squared[:2, :2])
    spun = affine(as_float64([(x, -y, 0), (y, x, 0), (0, 0, 1)]), 0)
    return frame @ spun, np.sqrt([*squares, squared[2, 2]])


def _has_object_parent(leaf: Object) -> bool:
    return leaf.parent is not None and leaf.parent_type == "OBJECT"


def _is_misread(tilt: tuple[float, float]) -> bool:
    """Whether Limit Rotation could misread the angle, with the tilt in the same channels.

    Of a matrix's two sets of Euler angles it reads the smaller, which a steep tilt can change.
    """
    return sum(map(abs, tilt)) > math.pi / 2 - 1e-3


def _tilt(axis: Axis) -> tuple[str, tuple[float, float]]:
    """An Euler order that turns about Z first, and the X and Y angles that then aim Z.

    The middle angle is kept within 45°, far from gimbal lock.
    """
    x, y, z = axis.direction
    if abs(x) <= abs(y):
        return "ZYX", (math.atan2(-y, z) + 0.0, math.asin(x))
    return "ZXY", (math.asin(-y) + 0.0, math.atan2(x, z))


def checked_hinge_children(objects: Sequence[Object]) -> list[Object]:
    """The objects to parent, which are those that no other among them carries."""
    chosen = set(objects)
    leaves = [obj for obj in objects if not is_in_hierarchy(effective_parent(obj), chosen)]
    if not leaves:
        raise AxisRotateError("No object is there to hinge. Select the door")
    for obj in leaves:
        if is_linked(obj):
            raise AxisRotateError(f'"{obj.name}" is linked from a library. Make it local')
        if child_of_constraint(obj):
            raise AxisRotateError(
                f'A Child Of constraint places "{obj.name}", so a parent cannot. '
                "Apply the constraint, or select its target too"
            )
        if obj.parent is not None:
            invertible_world_matrix(obj.parent)
        if _attachment(obj) != _attachment(leaves[0]):
            raise AxisRotateError(
                f'"{leaves[0].name}" and "{obj.name}" have different parents, and a hinge can '
                "keep only one. Give them the same parent, or a hinge each"
            )
    return leaves


def _attachment(obj: Any) -> tuple[Any, ...]:
    if obj.parent is None or obj.parent_type == "OBJECT":
        return (obj.parent,)
    return obj.parent, obj.parent_type, obj.parent_bone, obj.parent_vertices[:]
