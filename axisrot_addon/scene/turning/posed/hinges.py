"""Turning a hinge by its one free angle, within its limits."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from bpy.types import Object, ViewLayer

from ....core import Axis, AxisRotateError, Rotation
from ....core.notation import degrees
from ....geometry.arrays import Floats, as_float64, is_singular, lengths
from ...access.armatures import is_hinge_bone, selected_in_pose
from ...access.hinges import HingeRef, Limits, is_hinge_empty
from ...access.placement import check_float32_range, is_alive, is_linked
from ...access.relations import effective_parent, is_in_hierarchy, whole_objects
from ...axes.carried import carried_center
from ..movable import Movable, Preview
from .bones import PoseBones
from .keying import AutoKeying, channel_values
from .objects import LINKED_OBJECT, Objects

# In radians. Steps that add up to a limit miss it by single precision's rounding.
AT_LIMIT = 1e-5

# An axis that was read from a mesh or typed is a hinge's own, if only rounding sets them apart.
_MAX_TILT = 1e-5  # The sine of the angle between them.
_MAX_OFFSET = 1e-5  # In Blender units, or as a share of the distance from the origin if larger.


class TurningHinge(Movable):
    """A hinge, with all that hangs on it. The axis of each turn is its own, pointing either way."""

    def __init__(
        self, hinge: HingeRef, selection: Movable, view_layer: ViewLayer, keying: AutoKeying
    ) -> None:
        """`selection` is what the artist has selected. It only gives the `center`."""
        self.hinge = hinge
        self._selection = selection
        self._view_layer = view_layer
        self._keying = keying

    def check(self, turn: Rotation) -> None:
        check_float32_range(turn)
        if self.hinge.driver:
            remedy = (
                "Use the net's Folded slider" if self.hinge.is_crease else "Turn what drives it"
            )
            raise AxisRotateError(f'A driver sets the angle of "{self.hinge.name}". {remedy}')
        self.hinge.read_axis()  # Raises if there is none.

    def turn(self, turn: Rotation) -> list[str]:
        warnings = self.expected_warnings(turn.axis)
        if warnings:
            return warnings
        hinge = self.hinge
        old_values = {hinge.owner: channel_values(hinge.owner)}
        wanted = hinge.read_angle() + hinge_sense(hinge, turn.axis) * turn.signed_angle
        reached = hinge.write_angle(wanted)
        if abs(reached - wanted) > AT_LIMIT:
            warnings.append(f'"{hinge.name}" stopped at its limit of {degrees(reached)}')
        warnings += self._keying.insert([hinge.owner], euler_index=hinge.channel)
        if self._keying.only_existing_curves:
            warnings += self._keying.unkeyed_warnings(old_values)
        self._view_layer.update()
        return warnings

    def expected_warnings(self, axis: Axis) -> list[str]:
        obstacle = self._obstacle()
        return [f'"{self.hinge.name}" did not turn: {obstacle}'] if obstacle else []

    def angle_range(self, axis: Axis) -> Limits:
        return (0.0, 0.0) if self._obstacle() else room_to_turn(self.hinge, axis)

    def preview(self, axis: Axis) -> Preview:
        hinge = self.hinge
        saved = hinge.owner.rotation_euler[hinge.channel]  # It may lie beyond the limits.
        start = hinge.read_angle()
        direction = as_float64(hinge.read_axis().direction)
        is_stuck = bool(self._obstacle())

        def show(turn: Rotation) -> None:
            if not is_stuck:
                sense = math.copysign(1, direction @ turn.axis.direction)
                hinge.write_angle(start + sense * turn.signed_angle)
                self._view_layer.update()

        def restore() -> None:
            if not is_stuck and is_alive(hinge.obj):
                hinge.owner.rotation_euler[hinge.channel] = saved

        return Preview(show, restore)

    def center(self) -> Floats:
        center = carried_center(self.hinge)
        return self._selection.center() if center is None else center

    def _obstacle(self) -> str:
        """Say why a new angle would not last, or return an empty string."""
        hinge = self.hinge
        if is_linked(hinge.obj):
            return LINKED_OBJECT
        return self._keying.fixed_curves(hinge.obj).get((hinge.data_path, hinge.channel), "")


def hinge_sense(hinge: HingeRef, axis: Axis) -> int:
    """Return 1 if an axis along a hinge points the way of the hinge's own, and otherwise -1."""
    return 1 if np.dot(hinge.read_axis().direction, axis.direction) >= 0 else -1


def room_to_turn(hinge: HingeRef, axis: Axis) -> Limits:
    """Return the right-handed turns around an axis, in radians, that reach a hinge's limits.

    The lower comes first. Without limits, both are infinite.
    """
    limits = hinge.read_limits() or (-math.inf, math.inf)
    angle = hinge.read_angle()
    sense = hinge_sense(hinge, axis)
    lowest, highest = sorted(sense * (limit - angle) for limit in limits)
    return lowest, highest


def is_own_axis(hinge: HingeRef, axis: Axis) -> bool:
    """Tell whether an axis lies on a hinge's own, pointing either way."""
    if is_singular(hinge.world_matrix()):
        return False
    own = hinge.read_axis()
    tilt = lengths(np.cross(own.direction, axis.direction))
    offset = lengths(as_float64(axis.offset(own.origin)))
    reach = max(1.0, float(lengths(as_float64(own.origin))))
    return bool(tilt <= _MAX_TILT and offset <= _MAX_OFFSET * reach)


def objects_and_hinges(
    objects: Sequence[Object], axis: Axis, view_layer: ViewLayer, keying: AutoKeying
) -> list[Movable]:
    """Return movables for objects, of which hinges on the axis turn by their own angle."""
    selection = Objects(objects, view_layer, keying)
    turning = set(whole_objects(objects))
    hinges = [
        HingeRef(obj)
        for obj in objects
        if obj.type == "EMPTY"
        and is_hinge_empty(obj)
        and not is_in_hierarchy(effective_parent(obj), turning)
    ]
    hinges = _free_on_axis(hinges, axis)
    if not hinges:
        return [selection]
    empties = {hinge.obj for hinge in hinges}
    others = [obj for obj in objects if not is_in_hierarchy(obj, empties)]
    movables: list[Movable] = [Objects(others, view_layer, keying)] if others else []
    return movables + [TurningHinge(hinge, selection, view_layer, keying) for hinge in hinges]


def bones_and_hinges(selection: PoseBones, axis: Axis) -> list[Movable]:
    """Return movables for selected bones, of which hinges on the axis turn by their own angle."""
    rig: Any = selection.obj
    view_layer = selection.view_layer
    keying = selection.keying
    bones = selected_in_pose(rig)
    turning = set(bones)
    hinges = [
        HingeRef(rig, bone.name)
        for bone in bones
        if is_hinge_bone(bone) and turning.isdisjoint(bone.parent_recursive)
    ]
    hinges = _free_on_axis(hinges, axis)
    if not hinges:
        return [selection]
    roots = {hinge.owner for hinge in hinges}
    others = [bone for bone in bones if roots.isdisjoint([bone, *bone.parent_recursive])]
    movables: list[Movable] = [PoseBones(rig, view_layer, keying, others)] if others else []
    return movables + [TurningHinge(hinge, selection, view_layer, keying) for hinge in hinges]


def _free_on_axis(hinges: Sequence[HingeRef], axis: Axis) -> list[HingeRef]:
    return [hinge for hinge in hinges if not hinge.driver and is_own_axis(hinge, axis)]
