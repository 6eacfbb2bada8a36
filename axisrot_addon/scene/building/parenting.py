"""Putting a parent in above objects, or taking one out, while nothing moves in the world.

Blender places a child by `parent_matrix @ matrix_parent_inverse @ matrix_basis`. The parent matrix
is the world matrix of the parent object, or of the bone or the vertices that the child is attached
to. Changing only the parent inverse leaves the child's channels, and so its animation, valid.

All matrices are (4, 4).
"""

from collections.abc import Sequence

import numpy as np
from bpy.types import Object, ViewLayer
from mathutils import Matrix
from numpy.typing import ArrayLike

from ...core import AxisRotateError
from ...geometry.arrays import Floats, affine, as_float64, is_stretched
from ..access.placement import invertible_world_matrix, is_linked, world_matrix
from ..access.relations import child_of_constraint, effective_parent, is_in_hierarchy
from . import empties
from .rollback import Rollback

_PARENT_PROPERTIES = ("parent", "parent_type", "parent_bone", "parent_vertices")

# With these parent types, the parent deforms a child of these object types, as a modifier would.
_DEFORMING_PARENT_TYPES = ("ARMATURE", "LATTICE")
_DEFORMABLE_TYPES = ("MESH", "CURVE", "SURFACE", "FONT", "LATTICE")


def checked_hinge_children(objects: Sequence[Object]) -> list[Object]:
    """Return the topmost of the objects, or raise if one new parent cannot take them all.

    The other objects are their descendants, and follow them.
    """
    object_set = set(objects)
    topmost = [obj for obj in objects if not is_in_hierarchy(effective_parent(obj), object_set)]
    if not topmost:
        raise AxisRotateError("No object is there to hinge. Select the door")
    for obj in topmost:
        if is_linked(obj):
            raise AxisRotateError(f'"{obj.name}" is linked from a library. Make it local')
        if child_of_constraint(obj):
            raise AxisRotateError(
                f'A Child Of constraint places "{obj.name}", so a parent cannot. '
                "Apply the constraint, or select its target too"
            )
        if obj.parent is not None:
            invertible_world_matrix(obj.parent)  # Raises if it is not invertible.
            if obj.parent_type in _DEFORMING_PARENT_TYPES and obj.type in _DEFORMABLE_TYPES:
                raise AxisRotateError(
                    f'"{obj.parent.name}" deforms "{obj.name}" as its parent, which a new parent '
                    f'would end. Select "{obj.parent.name}" too, or use a modifier instead'
                )
        if _parent_settings(obj) != _parent_settings(topmost[0]):
            raise AxisRotateError(
                f'"{topmost[0].name}" and "{obj.name}" have different parents, and a hinge can '
                "keep only one. Give them the same parent, or a hinge each"
            )
    return topmost


def insert_parent(
    child: Object, new_parent: Object, view_layer: ViewLayer, rollback: Rollback
) -> None:
    """Put a new object between `child` and its parent, unscaled and at the child's origin."""
    origin = world_matrix(child)[:3, 3]
    parent_matrix = copy_parent(new_parent, child, view_layer)
    world = shear_free_frame(parent_matrix, origin)
    set_world_matrix(new_parent, parent_matrix, world)
    reparent(child, new_parent, np.linalg.inv(world) @ parent_matrix, rollback)
    view_layer.update()


def copy_parent(new_object: Object, source: Object, view_layer: ViewLayer) -> Floats:
    """Give a new object the parent of `source`, and return the parent matrix.

    That of a bone, of vertices or of a path is read from the new object's world matrix, so its
    channels must still be at rest.
    """
    if source.parent is None:
        return as_float64(np.eye(4))
    for name in _PARENT_PROPERTIES:
        setattr(new_object, name, getattr(source, name))
    if _is_placed_by_parents_matrix(source):
        return invertible_world_matrix(source.parent)
    view_layer.update()
    return invertible_world_matrix(new_object)


def set_world_matrix(new_object: Object, parent_matrix: Floats, world: Floats) -> None:
    """Place a new object by its parent inverse or, if it has no parent, by its channels."""
    if new_object.parent is None:
        new_object.matrix_basis = Matrix(world.tolist())
    else:
        basis = as_float64(new_object.matrix_basis)
        parent_inverse = np.linalg.inv(parent_matrix) @ world @ np.linalg.inv(basis)
        new_object.matrix_parent_inverse = Matrix(parent_inverse.tolist())


def reparent(child: Object, new_parent: Object, old_to_new: Floats, rollback: Rollback) -> None:
    """Change an object's parent. `old_to_new` maps the old parent's space to the new one's."""
    parent_inverse = as_float64(child.matrix_parent_inverse) if child.parent else np.eye(4)
    empties.make_limits_local(child, rollback)
    rollback.save_properties(child, "parent", "parent_type", "matrix_parent_inverse")
    child.parent = new_parent
    child.parent_type = "OBJECT"
    child.matrix_parent_inverse = Matrix((old_to_new @ parent_inverse).tolist())


def attach(child: Object, new_parent: Object, rollback: Rollback) -> None:
    """Parent an object, where it is, to another that exists. The view layer is not updated."""
    old_to_new = np.linalg.inv(invertible_world_matrix(new_parent)) @ parent_matrix_of(child)
    reparent(child, new_parent, old_to_new, rollback)


def hand_over(child: Object, ancestor: Object, rollback: Rollback) -> None:
    """Attach an object, where it is, to the parent of one of its ancestors."""
    assert child.parent is not None
    placement = world_matrix(child.parent) @ as_float64(child.matrix_parent_inverse)
    parent_inverse = np.linalg.inv(parent_matrix_of(ancestor)) @ placement
    rollback.save_properties(child, *_PARENT_PROPERTIES, "matrix_parent_inverse")
    for name in _PARENT_PROPERTIES:
        setattr(child, name, getattr(ancestor, name))
    if child.parent_type in _DEFORMING_PARENT_TYPES:  # It was not deformed before.
        child.parent_type = "OBJECT"
    child.matrix_parent_inverse = Matrix(parent_inverse.tolist())


def parent_matrix_of(obj: Object) -> Floats:
    """Return an object's parent matrix, or raise if a zero scale makes it singular.

    That of a bone, of vertices or of a path is worked out from the object's own world matrix.
    """
    if obj.parent is None:
        return as_float64(np.eye(4))
    parent_world = invertible_world_matrix(obj.parent)
    if _is_placed_by_parents_matrix(obj):
        return parent_world
    local = as_float64(obj.matrix_parent_inverse) @ as_float64(obj.matrix_basis)
    return as_float64(invertible_world_matrix(obj) @ np.linalg.inv(local))


def has_object_parent(obj: Object) -> bool:
    """Tell whether an object's parent is a whole object, rather than a bone or vertices."""
    return obj.parent is not None and obj.parent_type == "OBJECT"


def shear_free_frame(parent_matrix: Floats, origin: ArrayLike) -> Floats:
    """Return a rigid world matrix at `origin` that has no shear relative to any parent."""
    if is_stretched(parent_matrix):
        return unstretched_frame(parent_matrix, origin)
    return affine(np.eye(3), origin)


def unstretched_frame(parent_matrix: Floats, origin: ArrayLike) -> Floats:
    """Return a rigid world matrix at `origin` that has no shear relative to a stretched parent.

    Its axes are the principal directions of the stretch, from the singular value decomposition.
    """
    directions = np.linalg.svd(parent_matrix[:3, :3])[0]
    right_handed = directions * np.linalg.det(directions)
    return affine(right_handed, origin)


def _is_placed_by_parents_matrix(obj: Object) -> bool:
    """Tell whether the parent matrix is just the parent's world matrix. A curve may be a path."""
    return obj.parent is not None and obj.parent_type == "OBJECT" and obj.parent.type != "CURVE"


def _parent_settings(obj: Object) -> tuple[object, ...]:
    """Return a value that is equal for objects that are attached to a parent in the same way."""
    if obj.parent is None or obj.parent_type == "OBJECT":
        return (obj.parent,)
    return obj.parent, obj.parent_type, obj.parent_bone, obj.parent_vertices[:]
