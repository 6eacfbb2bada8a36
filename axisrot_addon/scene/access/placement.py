"""Where an object is in the world, and whether its contents can be turned there."""

from typing import Any

import numpy as np
from bpy.types import Object

from ...core import AxisRotateError, Rotation
from ...geometry.arrays import Floats, as_float64, is_singular
from ...geometry.local_turn import LocalTurn

# Coordinates are single precision, which ends near 3e38.
_FARTHEST = 1e30


def is_alive(item: Any) -> bool:
    """Whether the Blender data behind a Python object still exists."""
    try:
        return item.id_data is not None
    except ReferenceError:
        return False


def check_object(obj: Any, *types: str) -> None:
    """Refuse anything but a living object, of one of the types if any are given."""
    if not isinstance(obj, Object):
        raise AxisRotateError(f"Expected an object, not {obj!r}. Give one from bpy.data.objects")
    if not is_alive(obj):
        raise AxisRotateError("The object has been deleted. Give one that exists")
    if types and (kind := obj.type) not in types:
        wanted = " or ".join(types).lower()
        raise AxisRotateError(f'"{obj.name}" is of type {kind.lower()}. Choose a {wanted} object')


def check_float32_range(turn: Rotation) -> None:
    if max(map(abs, turn.axis.origin)) > _FARTHEST:
        raise AxisRotateError("The axis's origin is beyond what Blender can store. Move it nearer")
    if abs(turn.angle) > _FARTHEST:
        raise AxisRotateError("The angle is beyond what Blender can store. Give a smaller one")


def is_linked(block: Any) -> bool:
    """Whether a data-block belongs to a library, so that changes to it would be lost."""
    override = block.override_library
    return block.library is not None or (override is not None and override.is_system_override)


def has_plain_transform(obj: Object) -> bool:
    """Whether nothing but its channels and its parent's matrix places the object."""
    animation = obj.animation_data
    if obj.constraints or obj.rigid_body or (animation and animation.drivers):
        return False
    parent = obj.parent
    return parent is None or (obj.parent_type == "OBJECT" and parent.type != "CURVE")


def world_matrix(obj: Object) -> Floats:
    """The object's world matrix.

    `matrix_world` is out of date just after a script has moved an object, and for as long as
    it is disabled in viewports. So it is checked against the channels, where they decide.
    """
    composed = np.eye(4)
    link: Object | None = obj
    while link is not None and has_plain_transform(link):
        composed = as_float64(link.matrix_basis) @ composed
        if link.parent is not None:
            composed = as_float64(link.matrix_parent_inverse) @ composed
        link = link.parent
    if link is not None:
        composed = as_float64(link.matrix_world) @ composed
    evaluated = as_float64(obj.matrix_world)
    rounding = 5e-7 * np.abs(composed[:3]).max(axis=0)
    return evaluated if (np.abs(evaluated - composed) <= rounding).all() else composed


def needs_evaluation(obj: Object) -> bool:
    """Whether `world_matrix` relies on the view layer being up to date."""
    link: Object | None = obj
    while link is not None and has_plain_transform(link):
        link = link.parent
    return link is not None


def invertible_world_matrix(obj: Object) -> Floats:
    world = world_matrix(obj)
    if is_singular(world):
        raise AxisRotateError(
            f'"{obj.name}" has a zero scale, so nothing in it can turn in world space. '
            "Give it, and its parents, a scale other than zero"
        )
    return world


def edits_basis_of_keys(obj: Any) -> bool:
    """Whether the Basis is active, and other shape keys hang on it."""
    keys = getattr(obj.data, "shape_keys", None)
    return bool(keys and len(keys.key_blocks) > 1 and not obj.active_shape_key_index)


def local_turn(obj: Object, turn: Rotation) -> LocalTurn:
    """The turn in the coordinates of the object's data, or a refusal to change that data."""
    check_float32_range(turn)
    data: Any = obj.data
    if data.library or data.override_library:
        raise AxisRotateError(f'The data of "{obj.name}" is linked from a library. Make it local')
    key = obj.active_shape_key
    if key is not None and key.lock_shape:
        raise AxisRotateError(
            f'The shape key "{key.name}" of "{obj.name}" is locked. Unlock it, or choose another'
        )
    return LocalTurn.of(turn, invertible_world_matrix(obj))
