"""Putting an object's origin on an axis, while nothing moves in the world.

The object gets a new local space, and its data and its children get the inverse change. The
change is a (4, 4) matrix from the new local space to the old one, called `new_to_old`.
"""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, ViewLayer, bpy_struct
from mathutils import Matrix, Vector

from ...core import Axis, AxisRotateError
from ...core.rotation import check_axis
from ...geometry.arrays import (
    Floats,
    affine,
    as_float64,
    is_sheared,
    lengths,
    normalize,
    transform_points,
)
from ..access.animation import is_animated
from ..access.mesh import meshes
from ..access.placement import invertible_world_matrix, is_linked
from ..axes.direct import local_axis_column
from ..turning.mesh.normals import carry_along_transform
from .rollback import Rollback, all_or_nothing

_SUPPORTED_TYPES = ("MESH", "CURVE", "SURFACE", "LATTICE", "EMPTY")
_CHANNELS = ("location", "rotation_euler", "rotation_quaternion", "rotation_axis_angle", "scale")

# As a share of an object's extent along the axis: an origin at its very end may be rounded off it.
_EXTENT_MARGIN = 1e-5

# A point has not moved if it stays within the sum of these, which allow for single precision in
# modifiers and in matrices. They are shares of the object's size and of its largest coordinate.
_DRIFT_PER_SIZE = 1e-4
_DRIFT_PER_COORDINATE = 1e-5

_OriginChanges = dict[Object, Floats]  # Each object's `new_to_old`.


def set_origin(
    objects: Sequence[Object], axis: Axis, along: str, view_layer: ViewLayer
) -> list[str]:
    """Put the objects' origins on a world-space axis, and return warnings.

    Objects that share data must all change alike, so only the first of them gets onto the axis.
    `along` names the local axis to lay along it.
    """
    check_axis(axis)
    column = local_axis_column(along)
    if not objects:
        raise AxisRotateError("No object is given. Select those whose origins should move")
    first_user_of_data = {obj.data or obj: obj for obj in reversed(objects)}
    representatives = list(first_user_of_data.values())
    changes: _OriginChanges = {}
    for representative in representatives:
        new_to_old = _origin_change(representative, axis, column)
        for user in _users_of_same_data(representative):
            _check_changeable(user)
            changes[user] = new_to_old

    _check_nothing_moves(changes, view_layer)
    with all_or_nothing() as rollback:
        _apply(changes, rollback)
    view_layer.update()
    return [
        f'"{obj.name}" shares its data with another, so its origin is not on the axis'
        for obj in objects
        if obj not in representatives
    ]


def _users_of_same_data(obj: Object) -> list[Object]:
    """Return the object and all others in the file that share its data."""
    if not obj.data:
        return [obj]
    return [other for other in bpy.data.objects if other.data == obj.data]


def _check_changeable(obj: Object) -> None:
    """Raise if an object's origin cannot be changed."""
    if obj.type not in _SUPPORTED_TYPES or obj.instance_type != "NONE":
        cause = "has contents that cannot be moved"
        remedy = "Convert it to a mesh"
    elif obj.mode != "OBJECT":
        cause = "is being edited"
        remedy = "Switch to Object Mode"
    elif is_linked(obj) or (obj.data and (obj.data.library or obj.data.override_library)):
        cause = "is linked from a library"
        remedy = "Make it local"
    elif is_animated(obj):
        cause = "is animated around its present origin"
        remedy = "Clear its keys"
    else:
        return
    raise AxisRotateError(f'"{obj.name}" {cause}. {remedy}, or use Add Hinge')


# --- Finding the new local space ---


def _origin_change(obj: Object, axis: Axis, column: int) -> Floats:
    """Return the `new_to_old` that lays an object's local X, Y or Z (`column`) on the axis.

    The local axes turn by the shortest arc, in the space of the object's parent.
    """
    world = invertible_world_matrix(obj)
    world_to_local = np.linalg.inv(world)
    basis = as_float64(obj.matrix_basis)
    direction = normalize((basis @ world_to_local)[:3, :3] @ axis.direction)

    old_scale = lengths(basis[:3, :3].T)
    old_axes = normalize(basis[:3, :3].T).T  # One in each column.
    old_direction = Vector(old_axes[:, column].tolist())
    shortest_arc = old_direction.rotation_difference(Vector(direction.tolist()))
    new_axes = as_float64(shortest_arc.to_matrix()) @ old_axes
    new_axes[:, column] = direction  # The arc has only single precision.

    # Each new axis takes the scale of the old axis nearest to it, unless two would take the same.
    nearest_old_axis = np.abs(new_axes.T @ old_axes).argmax(axis=1)
    is_permutation = len(set(nearest_old_axis)) == 3
    new_scale = old_scale[nearest_old_axis] if is_permutation else old_scale

    linear = np.linalg.inv(basis[:3, :3]) @ (new_axes * new_scale)
    return affine(linear, transform_points(world_to_local, _new_origin(axis, obj, world)))


def _new_origin(axis: Axis, obj: Object, world: Floats) -> Floats:
    """Return the (3,) world-space point of the axis that is nearest to the old origin.

    If that lies beyond either end of the object, return the point beside the object's middle.
    """
    box_corners = transform_points(world, as_float64(obj.bound_box))
    corner_heights = (box_corners - axis.origin) @ axis.direction
    height = (world[:3, 3] - axis.origin) @ axis.direction
    margin = _EXTENT_MARGIN * np.ptp(corner_heights)
    if not corner_heights.min() - margin <= height <= corner_heights.max() + margin:
        height = corner_heights.mean()
    return as_float64(axis.origin + height * as_float64(axis.direction))


# --- Changing over to it ---


def _apply(changes: _OriginChanges, rollback: Rollback) -> None:
    """Change the objects' local spaces. The rollback covers all but the change to their data."""
    data_changes = {obj.data: new_to_old for obj, new_to_old in changes.items() if obj.data}
    for data, new_to_old in data_changes.items():
        _transform_data(data, np.linalg.inv(new_to_old))
    for obj, new_to_old in changes.items():
        _set_basis(obj, as_float64(obj.matrix_basis) @ new_to_old, rollback)
    for child in bpy.data.objects:
        for parent, owner, name in _parent_inverses(child):
            if parent in changes:
                inverse = np.linalg.inv(changes[parent]) @ as_float64(getattr(owner, name))
                rollback.save_properties(owner, name)
                setattr(owner, name, Matrix(inverse.tolist()))


def _transform_data(data: Any, matrix: Floats) -> None:
    """Transform a mesh, curve or lattice, with its shape keys and custom normals."""
    with carry_along_transform(data, matrix):
        data.transform(Matrix(matrix.tolist()), shape_keys=True)
    data.update_tag()


def _set_basis(obj: Object, basis: Floats, rollback: Rollback) -> None:
    """Set an object's channels from a (4, 4) matrix, or raise if they cannot hold it."""
    if is_sheared(basis):
        raise AxisRotateError(
            f'"{obj.name}" shares its data, and has another uneven scale, which the new origin '
            "would shear. Make it a single user"
        )
    rollback.save_properties(obj, *_CHANNELS)
    obj.matrix_basis = Matrix(basis.tolist())


def _parent_inverses(child: Object) -> list[tuple[Object | None, bpy_struct, str]]:
    """List the parent and the Child Of targets, each with its inverse matrix's owner and name."""
    inverses: list[tuple[Object | None, bpy_struct, str]] = []
    constraint: Any
    for constraint in child.constraints:
        if constraint.type == "CHILD_OF":
            inverses.append((constraint.target, constraint, "inverse_matrix"))
    if child.parent_type == "OBJECT":
        inverses.append((child.parent, child, "matrix_parent_inverse"))
    return inverses


# --- Making sure that nothing moves ---


def _check_nothing_moves(changes: _OriginChanges, view_layer: ViewLayer) -> None:
    """Try the changes on copies of the data, undo them, and raise if anything moved.

    A Mirror modifier, for one, gives another shape when the origin is somewhere else.
    """
    affected = _affected_objects(changes, view_layer)
    points_before = [_evaluated_points(obj, view_layer) for obj in affected]
    with Rollback() as trial:
        for data in {obj.data for obj in changes if obj.data}:
            copy = trial.add_block(data.copy())
            for obj in changes:
                if obj.data == data:
                    trial.save_properties(obj, "data")
                    obj.data = copy
        _apply(changes, trial)
        view_layer.update()
        moved = [
            obj
            for obj, before in zip(affected, points_before)
            if not _are_same_points(before, _evaluated_points(obj, view_layer))
        ]
    view_layer.update()
    if moved:
        raise AxisRotateError(
            f'"{moved[0].name}" would move, for a modifier or a constraint goes by the origin. '
            "Apply that first, or use Add Hinge"
        )


def _affected_objects(changes: _OriginChanges, view_layer: ViewLayer) -> list[Object]:
    """Return the visible objects whose place or shape may depend on a changed origin.

    A changed empty is left out: it is nothing but its origin, and so is meant to move.
    """
    blend_data: Any = bpy.data
    users_by_object = blend_data.user_map(subset=list(changes), value_types={"OBJECT"})
    users = set().union(*users_by_object.values())
    return [
        obj
        for obj in view_layer.objects
        if (obj in users or obj in changes) and obj.visible_get(view_layer=view_layer)
        if obj.type != "EMPTY" or obj not in changes
    ]


def _evaluated_points(obj: Any, view_layer: ViewLayer) -> Floats:
    """Return (n, 3) world-space points that show whether an object has moved.

    They are its vertices after modifiers or, if it has none, its origin and the tips of its axes.
    """
    evaluated = obj.evaluated_get(view_layer.depsgraph)
    if obj.type == "LATTICE":
        return np.zeros((1, 3))  # The objects that it deforms are checked instead.
    if obj.type in ("MESH", "CURVE", "SURFACE", "FONT"):
        points = as_float64(meshes.positions(evaluated.to_mesh()))
        evaluated.to_mesh_clear()
    else:
        points = as_float64(np.eye(4, 3))
    return transform_points(as_float64(evaluated.matrix_world), points)


def _are_same_points(before: Floats, after: Floats) -> bool:
    """Tell whether two (n, 3) arrays hold the same points, but for rounding."""
    if before.shape != after.shape:
        return False
    if not len(before):
        return True
    size = np.ptp(before, axis=0).max()
    tolerance = _DRIFT_PER_SIZE * size + _DRIFT_PER_COORDINATE * np.abs(before).max()
    return bool((np.abs(before - after) <= tolerance).all())
