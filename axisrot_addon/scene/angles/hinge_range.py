"""How far a hinge can swing each way from its rest pose, before its parts touch something.

What swings is found by a trial turn, so it is the same for an empty and a bone, with any modifiers.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from ...core import Axis, AxisRotateError, Rotation
from ...core.checks import NothingToDoError, finite_number
from ...geometry.arrays import distances_to_axis, is_on_axis
from ...geometry.contact import first_contact
from ...geometry.mesh_arrays import MeshInstance, TriangleSoup
from ..access.hinges import HingeRef, Limits
from ..access.visible import VisibleScene, visible_instances
from ..axes.followers import check_turns_freely

_TRIAL_ANGLE = 1.0  # Radians: wide enough to move every vertex that is off the axis.

# Radians. Limits a full turn apart stop nothing, and a sheet meets another sheet from both sides.
_MAX_SPAN = math.radians(359)


class HingeRange(NamedTuple):
    limits: Limits
    warnings: list[str]


def find_range(
    hinge: HingeRef, gap: float, free_hinge: bool, visible_scene: VisibleScene
) -> HingeRange:
    """Find the angles of the first contact each way, whatever the hinge's angle and limits are.

    Args:
        gap: The world-space distance to stop short of an obstacle.
        free_hinge: Whether to let contact close to the axis pass.
        visible_scene: What can be hit.
    """
    if finite_number(gap, "gap") < 0:
        raise AxisRotateError("The gap is negative. Give a distance of zero or more")
    check_turns_freely(hinge)
    with _limits_off_for_trial(hinge):
        turned = _instances_at(hinge, _TRIAL_ANGLE, visible_scene)
        at_rest = _instances_at(hinge, 0, visible_scene)
        axis = hinge.read_axis()
    moving, fixed = _split_by_motion(at_rest, turned, axis)
    if not moving:
        raise AxisRotateError(
            f'No visible mesh turns with "{hinge.name}". Unhide its parts, or leave Edit Mode'
        )

    contacts = []
    if fixed:
        soups = (TriangleSoup.joined(moving), TriangleSoup.joined(fixed))
        for limit in (Rotation(axis, -math.tau), Rotation(axis, math.tau)):
            contacts.append(first_contact(*soups, limit, gap, free_hinge=free_hinge))
    if not any(contacts):
        raise NothingToDoError(
            f'"{hinge.name}" hits nothing in a full turn, so its limits stay as they are. '
            "Unhide what should stop it, or type the limits"
        )
    # A side that hits nothing, while the other is blocked, opens flat.
    backward, forward = (contact.angle if contact else math.pi for contact in contacts)
    if backward == forward == 0:
        remedy = "Narrow" if free_hinge else "Turn on Free Hinge, narrow"
        raise NothingToDoError(
            f'"{hinge.name}" is blocked both ways, so its limits stay as they are. '
            f"{remedy} the gap, or hide what blocks it"
        )
    warnings = []
    if any(contact and contact.overlapped is not None for contact in contacts):
        warnings.append("The parts cut into something at rest. That did not stop them")
    return HingeRange(_within_a_turn(backward, forward), warnings)


def _within_a_turn(backward: float, forward: float) -> Limits:
    """Return the limits for two swings, in radians. If they span too much, the wider gives way."""
    if backward > forward:
        forward = min(forward, _MAX_SPAN / 2)
        backward = min(backward, _MAX_SPAN - forward)
    else:
        backward = min(backward, _MAX_SPAN / 2)
        forward = min(forward, _MAX_SPAN - backward)
    return 0.0 - backward, forward  # A plain minus would give a negative zero.


@contextmanager
def _limits_off_for_trial(hinge: HingeRef) -> Iterator[None]:
    """Let a block turn a hinge freely, and then put its angle and its limits back."""
    angle = hinge.owner.rotation_euler[hinge.channel]
    constraint = hinge.limit_constraint
    if constraint is not None:
        constraint.enabled = False
    try:
        yield
    finally:
        hinge.owner.rotation_euler[hinge.channel] = angle
        if constraint is not None:
            constraint.enabled = True


def _instances_at(hinge: HingeRef, angle: float, visible_scene: VisibleScene) -> list[MeshInstance]:
    """Turn a hinge to an angle in radians, and read all visible geometry."""
    visible_scene.depsgraph()  # Evaluating a pending change could play the hinge's keys again.
    hinge.write_angle(angle)
    return visible_instances(visible_scene.depsgraph(), visible_scene.is_visible)


def _split_by_motion(
    at_rest: Sequence[MeshInstance], turned: Sequence[MeshInstance], axis: Axis
) -> tuple[list[TriangleSoup], list[TriangleSoup]]:
    """Return the world-space triangles at rest that a turn moves, and the solid ones that stay.

    A triangle with both moving and fixed vertices stretches, and is in neither. A vertex on the
    axis goes with either side.
    """
    if [each.owner for each in at_rest] != [each.owner for each in turned]:
        raise AxisRotateError("Objects come and go as the hinge turns. Hide those, and try again")
    moving = []
    fixed = []
    for before, after in zip(at_rest, turned):
        points, triangles = before.soup
        if points.shape == after.soup.points.shape:
            has_moved = np.asarray((points != after.soup.points).any(axis=1))
        else:  # A modifier such as Boolean has rebuilt the mesh, so only its matrix can tell.
            has_moved = np.full(len(points), (before.matrix != after.matrix).any())
        radii = distances_to_axis(axis, points)
        off_axis = ~is_on_axis(radii, radii.max())
        has_moving = (has_moved & off_axis)[triangles].any(axis=1)
        has_fixed = (~has_moved & off_axis)[triangles].any(axis=1)
        turns = np.flatnonzero(has_moving & ~has_fixed)
        stays = np.flatnonzero(has_fixed & ~has_moving)
        if len(turns):
            moving.append(before.soup.subset(turns))
        if len(stays) and before.solid:
            fixed.append(before.soup.subset(stays))
    return moving, fixed
