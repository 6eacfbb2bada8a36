"""The object hierarchy, in which a Child Of constraint counts as parenting."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import bpy
from bpy.types import Object

from ...geometry.arrays import as_float64, is_sheared
from .armatures import is_hinge_rig

# Axes with smaller cosines between them are square but for rounding. Finding that out without
# NumPy is several times quicker, which counts when thousands of children turn.
_SQUARE_COSINE = 1e-5


def effective_parent(obj: Object) -> Object | None:
    """Return an object's parent, or else the target of its Child Of constraint, or None."""
    constraint = child_of_constraint(obj)
    return obj.parent or (constraint and constraint.target)


def is_in_hierarchy(obj: Object | None, roots: set[Object]) -> bool:
    """Whether an object is one of `roots`, or descends from one by `effective_parent`."""
    visited: set[Object] = set()  # Constraints can form a cycle.
    while obj is not None and obj not in roots and obj not in visited:
        visited.add(obj)
        obj = effective_parent(obj)
    return obj in roots


def rig_of_part(obj: Object) -> Object | None:
    """Return the rig that a net or a mesh with bone hinges forms one thing with, or None.

    That rig is the mesh's parent and deforms it. Moving the mesh alone slides it off its bones.
    """
    return obj.parent if _is_skinned_to_parent(obj) and is_hinge_rig(obj.parent) else None


def whole_objects(objects: Iterable[Object]) -> list[Object]:
    """Return what has to move for objects to move whole: each one's `rig_of_part`, or else itself.

    Each comes once, in the given order.
    """
    if bpy.data.armatures:  # Saves asking each object.
        is_ours = cache(is_hinge_rig)  # Many meshes may share a rig of many bones.
        objects = [
            obj.parent if obj.parent and _is_skinned_to_parent(obj) and is_ours(obj.parent) else obj
            for obj in objects
        ]
    return list(dict.fromkeys(objects))


def _is_skinned_to_parent(obj: Object) -> bool:
    """Whether an object is a mesh with an Armature modifier whose target is its parent."""
    parent = obj.parent
    if parent is None or parent.type != "ARMATURE" or obj.type != "MESH":
        return False
    modifiers: list[Any] = obj.modifiers[:]
    return any(each.type == "ARMATURE" and each.object == parent for each in modifiers)


def child_of_constraint(obj: Object) -> Any:
    """Return the object's first Child Of constraint that has an effect, or None."""
    constraint: Any
    for constraint in obj.constraints[:]:
        is_child_of = constraint.type == "CHILD_OF"
        if is_child_of and constraint.enabled and constraint.influence and constraint.target:
            return constraint
    return None


def parent_inverse_property(obj: Object) -> tuple[Any, str] | None:
    """Return where an object's parent inverse matrix is, as (owner, property name), or None.

    Unlike location, rotation and scale, that matrix can hold shear.
    """
    if obj.parent is not None:
        return obj, "matrix_parent_inverse"
    constraint = child_of_constraint(obj)
    return (constraint, "inverse_matrix") if constraint else None


def shear_warnings(objects: Iterable[Object], remedy: str) -> list[str]:
    """Return one warning that names the objects sheared relative to their parents, or none.

    `remedy` is the sentence that ends the warning.
    """
    names = sorted(f'"{obj.name}"' for obj in objects if _is_sheared_in_parent_space(obj))
    message = (
        f"An unevenly scaled parent leaves shear in {', '.join(names)}, which glTF and FBX "
        f"will lose. {remedy}"
    )
    return [message] if names else []


def _is_sheared_in_parent_space(obj: Object) -> bool:
    inverse_property = parent_inverse_property(obj)
    if inverse_property is None:
        return False
    owner, name = inverse_property
    local = getattr(owner, name) @ obj.matrix_basis
    x, y, z = local.to_3x3().normalized().col
    is_square = abs(x @ y) + abs(y @ z) + abs(z @ x) < _SQUARE_COSINE
    return not is_square and is_sheared(as_float64(local))
