"""Where an object is in the world, and whether its contents can be turned there."""

from typing import Any

import numpy as np
from bpy.types import Object

from ...core import AxisRotateError, Rotation
from ...geometry.arrays import Floats, as_float64, is_singular
from ...geometry.local_turn import LocalTurn
from ...geometry.tolerances import FLOAT32_LIMIT

# How far `matrix_world` may be from the same product in double precision and still be up to date,
# as a share of each column's largest entry: a few roundings in single precision.
_MATRIX_ROUNDING = 5e-7


def is_alive(item: Any) -> bool:
    """Whether the Blender data behind a Python object still exists."""
    try:
        return item.id_data is not None
    except ReferenceError:
        return False


def check_object(obj: Any, *types: str) -> None:
    """Refuse anything but an object that exists, of one of `types` (such as "MESH") if given."""
    if not isinstance(obj, Object):
        raise AxisRotateError(f"Expected an object, not {obj!r}. Give one from bpy.data.objects")
    if not is_alive(obj):
        raise AxisRotateError("The object has been deleted. Give one that exists")
    if types and obj.type not in types:
        expected = " or ".join(types).lower()
        raise AxisRotateError(
            f'"{obj.name}" is of type {obj.type.lower()}. Choose a {expected} object'
        )


def check_float32_range(turn: Rotation) -> None:
    """Refuse a rotation whose origin or angle would overflow single precision."""
    if max(map(abs, turn.axis.origin)) > FLOAT32_LIMIT:
        raise AxisRotateError("The axis's origin is beyond what Blender can store. Move it nearer")
    if abs(turn.angle) > FLOAT32_LIMIT:
        raise AxisRotateError("The angle is beyond what Blender can store. Give a smaller one")


def is_linked(block: Any) -> bool:
    """Whether a data-block belongs to a library, so that changes to it would be lost."""
    override = block.override_library
    return block.library is not None or (override is not None and override.is_system_override)


def has_plain_transform(obj: Object) -> bool:
    """Whether an object's matrix follows from its transform channels and its parent's matrix.

    Constraints, physics, drivers, and parenting to a bone, vertex or curve all rule that out.
    """
    animation = obj.animation_data
    if obj.constraints or obj.rigid_body or (animation and animation.drivers):
        return False
    parent = obj.parent
    return parent is None or (obj.parent_type == "OBJECT" and parent.type != "CURVE")


def world_matrix(obj: Object) -> Floats:
    """Return an object's (4, 4) world matrix, even if the view layer is not up to date.

    `matrix_world` is stale just after a script has moved an object, and for as long as the object
    is disabled in viewports. So the matrix is also composed from the transform channels, up the
    chain of parents, and that one is returned if the two differ by more than rounding.
    """
    composed = np.eye(4)
    ancestor: Object | None = obj
    while ancestor is not None and has_plain_transform(ancestor):
        composed = as_float64(ancestor.matrix_basis) @ composed
        if ancestor.parent is not None:
            composed = as_float64(ancestor.matrix_parent_inverse) @ composed
        ancestor = ancestor.parent
    if ancestor is not None:  # Only Blender's evaluation knows where this one is.
        composed = as_float64(ancestor.matrix_world) @ composed
    evaluated = as_float64(obj.matrix_world)
    tolerance = _MATRIX_ROUNDING * np.abs(composed[:3]).max(axis=0)
    is_up_to_date = (np.abs(evaluated - composed) <= tolerance).all()
    return evaluated if is_up_to_date else composed


def needs_evaluation(obj: Object) -> bool:
    """Whether `world_matrix` relies on the view layer being up to date."""
    ancestor: Object | None = obj
    while ancestor is not None and has_plain_transform(ancestor):
        ancestor = ancestor.parent
    return ancestor is not None


def invertible_world_matrix(obj: Object) -> Floats:
    """Return `world_matrix(obj)`, or refuse an object with a zero scale."""
    world = world_matrix(obj)
    if is_singular(world):
        raise AxisRotateError(
            f'"{obj.name}" has a zero scale, so nothing in it can turn in world space. '
            "Give it, and its parents, a scale other than zero"
        )
    return world


def is_basis_key_active(obj: Object) -> bool:
    """Whether the active shape key is the Basis, and there are other shape keys."""
    keys = getattr(obj.data, "shape_keys", None)
    return bool(keys and len(keys.key_blocks) > 1 and not obj.active_shape_key_index)


def local_turn(obj: Object, turn: Rotation) -> LocalTurn:
    """Convert a world-space rotation to an object's local space, in order to turn its data.

    Raises:
        AxisRotateError: The data is linked, the active shape key is locked, the object has a
            zero scale, or the rotation overflows single precision.
    """
    check_float32_range(turn)
    data: Any = obj.data
    if data.library or data.override_library:
        raise AxisRotateError(f'The data of "{obj.name}" is linked from a library. Make it local')
    key = obj.active_shape_key
    if key is not None and key.lock_shape:
        raise AxisRotateError(
            f'The shape key "{key.name}" of "{obj.name}" is locked. Unlock it, or choose another'
        )
    return LocalTurn.from_world(turn, invertible_world_matrix(obj))
