"""Reading which hinges follow others, and how, from their drivers.

A follower's angle has a driver that reads its leader's angle. The driver's F-curve is a table from
one to the other. That is all that marks a link, so it survives renaming, copying and appending.
"""

from typing import Any

import bpy
from bpy.types import Object

from ...core import AxisRotateError
from ..access.hinges import HingeRef, hinge_above


def angle_path(hinge: HingeRef) -> str:
    """Return the path from a hinge's object to its angle, as a driver variable has it."""
    return f"{hinge.data_path}[{hinge.channel}]"


def leader_of(follower: HingeRef) -> HingeRef | None:
    """Return the hinge that a hinge follows, or None if it is free or has another driver."""
    curve = follower.driver
    if curve is None or curve.driver.type != "AVERAGE" or len(curve.keyframe_points) < 2:
        return None
    variables = curve.driver.variables
    if len(variables) != 1 or variables[0].type != "SINGLE_PROP":
        return None
    target = variables[0].targets[0]
    return _hinge_at(target.id, target.data_path) if isinstance(target.id, Object) else None


def check_turns_freely(hinge: HingeRef) -> None:
    """Refuse a hinge whose angle cannot be set, and name its leader if it has one."""
    leader = leader_of(hinge)
    if leader is not None:
        raise AxisRotateError(
            f'"{hinge.name}" follows "{leader.name}" by a driver. Turn that, or unlink it'
        )
    hinge.check_free()


def followers_of(leader: HingeRef) -> list[HingeRef]:
    """Return the hinges that follow a hinge directly."""
    followers = []
    for obj in bpy.data.objects:
        for curve in obj.animation_data.drivers if obj.animation_data else ():
            hinge = _hinge_at(obj, f"{curve.data_path}[{curve.array_index}]")
            if hinge is not None and leader_of(hinge) == leader:
                followers.append(hinge)
    return followers


def chain_of_leaders(hinge: HingeRef) -> list[HingeRef]:
    """Return a hinge, its leader, that one's leader, and so on to one that follows no other."""
    chain = [hinge]
    leader = leader_of(hinge)
    while leader is not None and leader not in chain:  # Handmade drivers can form a cycle.
        chain.append(leader)
        leader = leader_of(leader)
    return chain


def follower_angle(follower: HingeRef, leader_angle: float) -> float:
    """Return the angle that a follower's driver gives for an angle of its leader, in radians."""
    return float(follower.driver.evaluate(leader_angle))


def _hinge_at(obj: Any, path: str) -> HingeRef | None:
    """Return the hinge whose angle a data path of an object leads to, or None."""
    owner_path, found, _ = path.rpartition("rotation_euler[")
    if not found:
        return None
    bone = ""
    if owner_path:
        try:
            owner = obj.path_resolve(owner_path.removesuffix("."))
        except ValueError:  # The bone has been deleted.
            return None
        if not isinstance(owner, bpy.types.PoseBone):
            return None
        bone = owner.name
    hinge = HingeRef(obj, bone)
    return hinge if hinge_above(obj, bone) == hinge and angle_path(hinge) == path else None
