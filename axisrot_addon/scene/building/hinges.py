"""A hinge: an empty on the axis whose Z rotation is the angle. It works without the add-on."""

import math
from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, Scene, ViewLayer
from mathutils import Matrix

from ...core import Axis, AxisRotateError
from ...core.checks import finite_number
from ...core.notation import degrees
from ...core.rotation import check_axis
from ...geometry.arrays import Floats, doubles
from ..access.placement import invertible_world_matrix, is_linked
from ..turning.posed.objects import carrier_of, child_of, is_carried
from .object_copies import collections_for

Limits = tuple[float, float]
Keys = Sequence[tuple[float, float]]  # each a frame and an angle


def add_hinge(
    objects: Sequence[Object],
    axis: Axis,
    limits: Limits | None,
    keys: Keys,
    scene: Scene,
    view_layer: ViewLayer,
) -> Object:
    check_axis(axis)
    limits, keys = _checked_range(limits, keys)
    leaves = _checked_leaves(objects)
    first, parent = leaves[0], leaves[0].parent

    def new_empty(name: str) -> Any:
        empty = bpy.data.objects.new(name, None)
        empty.empty_display_type = "SINGLE_ARROW"
        empty.empty_display_size = max(obj.dimensions.length for obj in objects) / 2 or 1
        empty.lock_location = empty.lock_scale = (True, True, True)
        empty.lock_rotation = (True, True, False)
        for collection in collections_for(first, scene):
            collection.objects.link(empty)
        return empty

    order, tilt = _tilt(axis)
    hinge = top = new_empty(f"{first.name} Hinge")
    if limits and _needs_mount(first, tilt):
        hinge.parent = top = new_empty(f"{first.name} Hinge Mount")
        top.lock_rotation = (True, True, True)
    top.rotation_mode, top.rotation_euler, top.location = order, (*tilt, 0), axis.origin
    frame, above = doubles(top.matrix_basis), doubles(np.eye(4))
    if parent is not None:
        # The parent inverse takes the whole placing, which leaves every channel at zero.
        top.location = top.rotation_euler = (0, 0, 0)
        for name in ("parent", "parent_type", "parent_bone", "parent_vertices"):
            setattr(top, name, getattr(first, name))
        view_layer.update()
        above = invertible_world_matrix(top)
        top.matrix_parent_inverse = _matrix(np.linalg.inv(above) @ frame)

    for obj in leaves:
        inverse = doubles(obj.matrix_parent_inverse) if parent else np.eye(4)
        obj.parent, obj.parent_type = hinge, "OBJECT"
        obj.matrix_parent_inverse = _matrix(np.linalg.inv(frame) @ above @ inverse)
    if limits:
        limit = hinge.constraints.new("LIMIT_ROTATION")
        limit.use_limit_z = limit.use_transform_limit = True
        limit.min_z, limit.max_z = limits
        limit.owner_space = "LOCAL" if hinge.parent else "WORLD"
    for at, angle in keys:
        hinge.rotation_euler.z = angle
        hinge.keyframe_insert("rotation_euler", index=2, frame=at, group="Object Transforms")
    hinge.rotation_euler.z = 0
    view_layer.update()
    made: Object = hinge
    return made


def _tilt(axis: Axis) -> tuple[str, tuple[float, float]]:
    """An Euler order that turns about Z first, and the X and Y angles that then aim Z.

    The middle angle is kept within 45°, far from gimbal lock.
    """
    x, y, z = axis.direction
    if abs(x) <= abs(y):
        return "ZYX", (math.atan2(-y, z) + 0.0, math.asin(x))
    return "ZXY", (math.asin(-y) + 0.0, math.atan2(x, z))


def _needs_mount(leaf: Object, tilt: tuple[float, float]) -> bool:
    """Whether Limit Rotation could misread the hinge's angle, without a plain parent to go by.

    Of a matrix's two sets of Euler angles it reads the smaller, which a steep tilt can change.
    """
    if leaf.parent is not None:
        return leaf.parent_type != "OBJECT"
    return sum(map(abs, tilt)) > math.pi / 2 + 1e-6


def _checked_leaves(objects: Sequence[Object]) -> list[Object]:
    """The objects to parent, which are those that no other among them carries."""
    chosen = set(objects)
    leaves = [obj for obj in objects if not is_carried(carrier_of(obj), chosen)]
    if not leaves:
        raise AxisRotateError("No object is there to hinge. Select the door")
    for obj in leaves:
        if is_linked(obj):
            raise AxisRotateError(f'"{obj.name}" is linked from a library. Make it local')
        if child_of(obj):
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


def _checked_range(limits: Limits | None, keys: Keys) -> tuple[Limits | None, Keys]:
    low, high = (-math.inf, math.inf) if limits is None else _pair(limits, "limits")
    if limits is not None and not -math.pi - 1e-6 <= low <= 0 <= high <= math.pi + 1e-6:
        raise AxisRotateError(
            f"The limits are {degrees(low)} and {degrees(high)}. The hinge starts at 0°, "
            "so give a lower one from -180° to 0°, and an upper one from 0° to 180°"
        )
    if not isinstance(keys, Sequence):
        raise AxisRotateError(f"The keys are {keys!r}. Give a list such as [(1, 0), (24, 1.5)]")
    pairs = [_pair(key, "frame and angle of a key") for key in keys]
    if len({frame for frame, _ in pairs}) < len(pairs):
        raise AxisRotateError("Two keys are on the same frame. Give the swing some frames")
    for _, angle in pairs:
        if not low - 1e-6 <= angle <= high + 1e-6:
            raise AxisRotateError(
                f"The key at {degrees(angle)} is beyond the limits. Widen them, or change the angle"
            )
    return None if limits is None else (low, high), pairs


def _pair(values: Any, name: str) -> tuple[float, float]:
    try:
        first, second = (finite_number(value, name) for value in values)
    except (TypeError, ValueError):
        raise AxisRotateError(f"The {name} are {values!r}. Give two finite numbers") from None
    return first, second


def _matrix(values: Floats) -> Matrix:
    return Matrix(values.tolist())
