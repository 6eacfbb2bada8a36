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
from ...axes.followers import chain_of_leaders, check_has_leader
from ...axes.steering import Steering, can_be_turned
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
    """A hinge, with all that hangs on it. The axis of each turn is its own, pointing either way.

    A hinge that follows another is turned by way of its leader, which also gets the keys.
    """

    def __init__(
        self, hinge: HingeRef, selection: Movable, view_layer: ViewLayer, keying: AutoKeying
    ) -> None:
        """`selection` is what the artist has selected. It only gives the `center`."""
        self.hinge = hinge
        self._control = chain_of_leaders(hinge)[-1]
        self._selection = selection
        self._view_layer = view_layer
        self._keying = keying

    def check(self, turn: Rotation) -> None:
        check_float32_range(turn)
        control = self._control
        check_has_leader(control)
        if control.driver:
            remedy = "Use the net's Folded slider" if control.is_crease else "Turn what drives it"
            raise AxisRotateError(f'A driver sets the angle of "{control.name}". {remedy}')
        self.hinge.read_axis()  # Raises if there is none.

    def turn(self, turn: Rotation) -> list[str]:
        warnings = self.expected_warnings(turn.axis)
        if warnings:
            return warnings
        hinge = self.hinge
        control = self._control
        old_values = {control.owner: channel_values(control.owner)}
        steering = Steering(hinge)
        wanted = steering.angle + hinge_sense(hinge, turn.axis) * turn.signed_angle
        reached = steering.turn_to(wanted)
        if abs(reached - wanted) > AT_LIMIT:
            stop = "its limit of" if hinge == control else "the limit of its travel,"
            warnings.append(f'"{hinge.name}" stopped at {stop} {degrees(reached)}')
        warnings += self._keying.insert([control.owner], euler_index=control.channel)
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
        control = self._control
        saved = control.owner.rotation_euler[control.channel]  # It may lie beyond the limits.
        steering = Steering(self.hinge)
        direction = as_float64(self.hinge.read_axis().direction)
        is_stuck = bool(self._obstacle())

        def show(turn: Rotation) -> None:
            if not is_stuck:
                sense = math.copysign(1, direction @ turn.axis.direction)
                steering.turn_to(steering.angle + sense * turn.signed_angle)
                self._view_layer.update()

        def restore() -> None:
            if not is_stuck and is_alive(control.obj):
                control.owner.rotation_euler[control.channel] = saved

        return Preview(show, restore)

    def center(self) -> Floats:
        center = carried_center(self.hinge)
        return self._selection.center() if center is None else center

    def _obstacle(self) -> str:
        """Say why a new angle would not last, or return an empty string."""
        hinge = self._control
        if is_linked(hinge.obj):
            return LINKED_OBJECT
        return self._keying.fixed_curves(hinge.obj).get((hinge.data_path, hinge.channel), "")


def hinge_sense(hinge: HingeRef, axis: Axis) -> int:
    """Return 1 if an axis along a hinge points the way of the hinge's own, and otherwise -1."""
    return 1 if np.dot(hinge.read_axis().direction, axis.direction) >= 0 else -1


def room_to_turn(hinge: HingeRef, axis: Axis) -> Limits:
    """Return the right-handed turns around an axis, in radians, that reach a hinge's limits.

    The lower comes first. Without limits, both are infinite. A follower also stops where its
    leader does, and where it would turn back.
    """
    steering = Steering(hinge)
    sense = hinge_sense(hinge, axis)
    lowest, highest = sorted(sense * (limit - steering.angle) for limit in steering.reach)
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
    """Return the hinges on an axis that can be turned. Of linked ones, the nearest to the lead."""
    on_axis = [hinge for hinge in hinges if can_be_turned(hinge) and is_own_axis(hinge, axis)]
    by_control: dict[HingeRef, HingeRef] = {}
    for chain in sorted(map(chain_of_leaders, on_axis), key=len):
        by_control.setdefault(chain[-1], chain[0])
    return list(by_control.values())
