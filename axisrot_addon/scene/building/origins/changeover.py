"""Switching objects to their new local spaces, with all that can make up for the change."""

from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np
from bpy.types import Curve, Mesh, Object, bpy_struct
from mathutils import Matrix

from ....core import AxisRotateError
from ....geometry.arrays import Floats, as_float64, is_sheared, transform_points
from ...access.mesh import meshes
from ...turning.mesh.normals import carry_along_transform
from ..rollback import Rollback
from .dependencies import constraints_of
from .spaces import OriginChanges

_CHANNELS = ("location", "rotation_euler", "rotation_quaternion", "rotation_axis_angle", "scale")
_CURVE_POINT_PROPERTIES = ("co", "handle_left", "handle_right", "radius")


def apply(changes: OriginChanges, rollback: Rollback) -> None:
    """Change the objects' local spaces, and keep their data, children and hooks in place."""
    for obj, new_to_old in changes.items():
        _set_basis(obj, as_float64(obj.matrix_basis) @ new_to_old, rollback)
        _keep_hooks(obj, new_to_old, rollback)
    data_changes = {obj.data: new_to_old for obj, new_to_old in changes.items() if obj.data}
    for data, new_to_old in data_changes.items():
        _transform_data(data, np.linalg.inv(new_to_old), rollback)
    for follower in bpy.data.objects:
        for leader, owner, name in _inverse_matrices(follower):
            if leader in changes:
                inverse = np.linalg.inv(changes[leader]) @ as_float64(getattr(owner, name))
                rollback.save_properties(owner, name)
                setattr(owner, name, Matrix(inverse.tolist()))


def point_arrays(data: Any) -> Iterator[tuple[Any, str, int]]:
    """Yield the arrays that a transform changes in a mesh, curve or lattice.

    Each is a collection, a property of its items, and that property's number of floats. A curve's
    shape keys are left out, since they mix kinds of points.
    """
    if isinstance(data, Curve):
        for spline in data.splines:
            yield spline.points, "co", 4
            yield spline.points, "radius", 1
            for name in _CURVE_POINT_PROPERTIES:
                yield spline.bezier_points, name, 1 if name == "radius" else 3
        return
    if isinstance(data, Mesh):
        yield data.vertices, "co", 3
    else:
        yield data.points, "co_deform", 3
    for key in _shape_keys(data):
        yield key.data, "co", 3


def _shape_keys(data: Any) -> list[Any]:
    return list(data.shape_keys.key_blocks) if data.shape_keys else []


def _set_basis(obj: Object, basis: Floats, rollback: Rollback) -> None:
    """Set an object's channels from a (4, 4) matrix, or raise if they cannot hold it.

    The scale keeps its signs. Given a mirrored matrix, Blender would make all three negative.
    """
    if is_sheared(basis):
        raise AxisRotateError(
            f'"{obj.name}" shares its data, and has another uneven scale, which the new origin '
            "would shear. Make it a single user"
        )
    signs = np.where(as_float64(obj.scale) * as_float64(obj.delta_scale) < 0, -1, 1)
    rollback.save_properties(obj, *_CHANNELS)
    obj.matrix_basis = Matrix((basis * [*signs, 1]).tolist())
    obj.scale = (as_float64(obj.scale) * signs).tolist()


def _keep_hooks(obj: Object, new_to_old: Floats, rollback: Rollback) -> None:
    """Convert what an object's Hook modifiers hold in its local space."""
    for hook in _hooks(obj):
        rollback.save_properties(hook, "matrix_inverse", "center")
        hook.matrix_inverse = Matrix((as_float64(hook.matrix_inverse) @ new_to_old).tolist())
        hook.center = transform_points(np.linalg.inv(new_to_old), as_float64(hook.center)).tolist()


def _hooks(obj: Object) -> list[Any]:
    return [modifier for modifier in obj.modifiers if modifier.type == "HOOK"]


def _inverse_matrices(obj: Object) -> Iterator[tuple[Object | None, bpy_struct, str]]:
    """Yield what an object follows as a child does, with the inverse matrix's owner and name."""
    for constraint in constraints_of(obj):
        if constraint.type == "CHILD_OF":
            yield constraint.target, constraint, "inverse_matrix"
    for hook in _hooks(obj):
        yield hook.object, hook, "matrix_inverse"
    if obj.parent_type == "OBJECT":
        yield obj.parent, obj, "matrix_parent_inverse"


def _transform_data(data: Any, matrix: Floats, rollback: Rollback) -> None:
    """Transform a mesh, curve or lattice, with its shape keys, normals and texture space."""
    _save_points(data, matrix, rollback)
    with carry_along_transform(data, matrix):
        data.transform(Matrix(matrix.tolist()), shape_keys=True)
    if not getattr(data, "use_auto_texspace", True):
        center = transform_points(matrix, as_float64(data.texspace_location))
        rollback.save_properties(data, "texspace_location")
        data.texspace_location = center.tolist()
    data.update_tag()


def _save_points(data: Any, matrix: Floats, rollback: Rollback) -> None:
    """Log the points that a (4, 4) matrix is about to move. Its inverse would round them."""
    saved = [
        (items, name, meshes.read_array(items, name, width))
        for items, name, width in point_arrays(data)
    ]

    def restore() -> None:
        with carry_along_transform(data, np.linalg.inv(matrix)):
            for items, name, values in saved:
                meshes.write_array(items, name, values)
            if isinstance(data, Mesh):
                data.update()
        data.update_tag()

    rollback.callback(restore)
    if isinstance(data, Curve):
        for key in _shape_keys(data):
            for point in key.data:
                names = [name for name in _CURVE_POINT_PROPERTIES if hasattr(point, name)]
                rollback.save_properties(point, *names)
