"""Putting an object's origin on an axis, while nothing moves in the world."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, ViewLayer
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
from ..axes.direct import column_of
from ..turning.mesh.normals import following_transform
from .rollback import Rollback, all_or_nothing

_TYPES = ("MESH", "CURVE", "SURFACE", "LATTICE", "EMPTY")
_CHANNELS = ("location", "rotation_euler", "rotation_quaternion", "rotation_axis_angle", "scale")


def set_origin(
    objects: Sequence[Object], axis: Axis, along: str, view_layer: ViewLayer
) -> list[str]:
    """Returns warnings. It is first tried on copies of the data, and refused if anything moves."""
    check_axis(axis)
    column = column_of(along)
    if not objects:
        raise AxisRotateError("No object is given. Select those whose origins should move")
    leaders = list({obj.data or obj: obj for obj in reversed(objects)}.values())
    changes: dict[Object, Floats] = {}
    for leader in leaders:
        change = _change(leader, axis, column)
        changes |= dict.fromkeys(map(_checked, _users(leader)), change)

    watched = _watched(changes, view_layer)
    before = [_seen(obj, view_layer) for obj in watched]
    with Rollback() as trial:
        for data in {obj.data for obj in changes if obj.data}:
            copy = trial.made(data.copy())
            for obj in (each for each in changes if each.data == data):
                trial.keep(obj, "data")
                obj.data = copy
        _apply(changes, trial)
        view_layer.update()
        moved = [o for o, old in zip(watched, before) if not _same(old, _seen(o, view_layer))]
    view_layer.update()
    if moved:
        raise AxisRotateError(
            f'"{moved[0].name}" would move, for a modifier or a constraint goes by the origin. '
            "Apply that first, or use Add Hinge"
        )
    with all_or_nothing() as rollback:
        _apply(changes, rollback)
    view_layer.update()
    return [
        f'"{obj.name}" shares its data with another, so its origin is not on the axis'
        for obj in objects
        if obj not in leaders
    ]


def _users(obj: Object) -> list[Object]:
    return [each for each in bpy.data.objects if each.data == obj.data] if obj.data else [obj]


def _checked(obj: Any) -> Object:
    if obj.type not in _TYPES or obj.instance_type != "NONE":
        cause, remedy = "has contents that cannot be moved", "Convert it to a mesh"
    elif obj.mode != "OBJECT":
        cause, remedy = "is being edited", "Switch to Object Mode"
    elif is_linked(obj) or (obj.data and (obj.data.library or obj.data.override_library)):
        cause, remedy = "is linked from a library", "Make it local"
    elif is_animated(obj):
        cause, remedy = "is animated around its present origin", "Clear its keys"
    else:
        return obj  # type: ignore[no-any-return]
    raise AxisRotateError(f'"{obj.name}" {cause}. {remedy}, or use Add Hinge')


def _change(obj: Object, axis: Axis, column: int) -> Floats:
    """The matrix from the new local space to the old one.

    The object's own axes turn as little as they can, in the space of its parent.
    """
    world, basis = invertible_world_matrix(obj), as_float64(obj.matrix_basis)
    direction = normalize((basis @ np.linalg.inv(world))[:3, :3] @ axis.direction)
    scale, axes = lengths(basis[:3, :3].T), normalize(basis[:3, :3].T).T
    old, new = Vector(axes[:, column].tolist()), Vector(direction.tolist())
    turn = as_float64(old.rotation_difference(new).to_matrix())
    turned = turn @ axes
    turned[:, column] = direction
    nearest = np.abs(turned.T @ axes).argmax(axis=1)
    linear = turned * scale[nearest if len(set(nearest)) == 3 else slice(None)]
    origin = transform_points(np.linalg.inv(world), _origin_on(axis, obj, world))
    return affine(np.linalg.inv(basis[:3, :3]) @ linear, origin)


def _origin_on(axis: Axis, obj: Object, world: Floats) -> Floats:
    """Level with the old origin, or with the object's middle if that origin lies beyond it."""
    heights = (transform_points(world, as_float64(obj.bound_box)) - axis.origin) @ axis.direction
    height, slack = (world[:3, 3] - axis.origin) @ axis.direction, 1e-5 * np.ptp(heights)
    if not heights.min() - slack <= height <= heights.max() + slack:
        height = heights.mean()
    return as_float64(axis.origin + height * as_float64(axis.direction))


def _apply(changes: dict[Object, Floats], rollback: Rollback) -> None:
    data: Any
    for data, change in {obj.data: change for obj, change in changes.items() if obj.data}.items():
        back = np.linalg.inv(change)
        with following_transform(data, back):
            data.transform(Matrix(back.tolist()), shape_keys=True)
        data.update_tag()
    for obj, change in changes.items():
        _rebase(obj, as_float64(obj.matrix_basis) @ change, rollback)
    for other in bpy.data.objects:
        inverses: list[tuple[Any, str, Any]] = [
            (each, "inverse_matrix", each.target)  # type: ignore[attr-defined]
            for each in other.constraints
            if each.type == "CHILD_OF"
        ]
        if other.parent_type == "OBJECT":
            inverses.append((other, "matrix_parent_inverse", other.parent))
        for holder, name, above in inverses:
            if above in changes:
                _set(
                    holder,
                    name,
                    np.linalg.inv(changes[above]) @ as_float64(getattr(holder, name)),
                    rollback,
                )


def _rebase(obj: Any, basis: Floats, rollback: Rollback) -> None:
    if is_sheared(basis):
        raise AxisRotateError(
            f'"{obj.name}" shares its data, and has another uneven scale, which the new origin '
            "would shear. Make it a single user"
        )
    rollback.keep(obj, *_CHANNELS)
    obj.matrix_basis = Matrix(basis.tolist())


def _set(holder: Any, name: str, matrix: Floats, rollback: Rollback) -> None:
    rollback.keep(holder, name)
    setattr(holder, name, Matrix(matrix.tolist()))


def _watched(changes: dict[Object, Floats], view_layer: ViewLayer) -> list[Object]:
    """Those whose place or shape may depend on a changed object."""
    data: Any = bpy.data
    users = set().union(*data.user_map(subset=list(changes), value_types={"OBJECT"}).values())
    return [
        obj
        for obj in view_layer.objects
        if (obj in users or obj in changes) and obj.visible_get(view_layer=view_layer)
        if obj.type != "EMPTY" or obj not in changes
    ]


def _seen(obj: Any, view_layer: ViewLayer) -> Floats:
    """Its vertices in the world or, if it has none, four points that it carries."""
    evaluated, points = obj.evaluated_get(view_layer.depsgraph), as_float64(np.eye(4, 3))
    if obj.type == "LATTICE":
        return np.zeros((1, 3))  # What it deforms is watched.
    if obj.type in ("MESH", "CURVE", "SURFACE", "FONT"):
        points = as_float64(meshes.positions(evaluated.to_mesh()))
        evaluated.to_mesh_clear()
    return transform_points(as_float64(evaluated.matrix_world), points)


def _same(old: Floats, new: Floats) -> bool:
    tolerance = 1e-4 * np.ptp(old, axis=0).max() + 1e-5 * np.abs(old).max() if len(old) else 0
    return old.shape == new.shape and bool((np.abs(old - new) <= tolerance).all())
