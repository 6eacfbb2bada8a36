"""Reading which hinges follow others, and how, from their drivers.

A follower's angle has a driver that reads its leader's angle. The driver's F-curve is a table from
one to the other. That is all that marks a link, so it survives renaming, copying and appending.
"""

from collections.abc import Iterator
from typing import Any

import bpy
from bpy.types import Object

from ...core import AxisRotateError
from ..access.hinges import HingeRef, hinge_above

VARIABLE = "leader"  # The name of a link's one driver variable.

# Limit Rotation knows no whole turns, so the driver of a limited leader's follower drops them too.
# Blender evaluates an expression this simple by itself, without Python.
_TURNS_DROPPED = f"{VARIABLE} - 2 * pi * round("


def expression_around(middle: float) -> str:
    """Return the expression for the leader's angle within half a turn of one in radians."""
    return f"{_TURNS_DROPPED}({VARIABLE} - ({middle:.9f})) / (2 * pi))"


def angle_path(hinge: HingeRef) -> str:
    """Return the path from a hinge's object to its angle, as a driver variable has it."""
    return f"{hinge.data_path}[{hinge.channel}]"


def leader_of(follower: HingeRef) -> HingeRef | None:
    """Return the hinge that a hinge follows, or None if it is free or has another driver."""
    target = link_target(follower.driver)
    if target is None or not isinstance(target.id, Object):
        return None
    return _hinge_at(target.id, target.data_path)


def has_link(hinge: HingeRef) -> bool:
    """Tell whether a hinge follows another, or did until that one was deleted."""
    if leader_of(hinge) is not None:
        return True
    curve = hinge.driver
    return link_target(curve) is not None and curve.driver.variables[0].name == VARIABLE


def link_target(curve: Any) -> Any:
    """Return the target of a driver's one variable if its F-curve has a link's form, or None."""
    if curve is None or len(curve.keyframe_points) < 2:
        return None
    driver = curve.driver
    drops_turns = driver.type == "SCRIPTED" and driver.expression.startswith(_TURNS_DROPPED)
    if not (driver.type == "AVERAGE" or drops_turns) or len(driver.variables) != 1:
        return None
    variable = driver.variables[0]
    return variable.targets[0] if variable.type == "SINGLE_PROP" else None


def check_turns_freely(hinge: HingeRef) -> None:
    """Refuse a hinge whose angle cannot be set, and name its leader if it has one."""
    leader = leader_of(hinge)
    if leader is not None:
        raise AxisRotateError(
            f'"{hinge.name}" follows "{leader.name}" by a driver. Turn that, or unlink it'
        )
    check_has_leader(hinge)
    hinge.check_free()


def check_has_leader(hinge: HingeRef) -> None:
    """Refuse a hinge that is held by its link to a leader which has been deleted."""
    if leader_of(hinge) is None and has_link(hinge):
        raise AxisRotateError(f'The leader of "{hinge.name}" is gone. Unlink it in the Hinge box')


def followers_of(leader: HingeRef) -> list[HingeRef]:
    """Return the hinges that follow a hinge directly."""
    return [hinge for hinge in _driven_hinges() if leader_of(hinge) == leader]


def all_followers_of(leader: HingeRef) -> list[HingeRef]:
    """Return the hinges that follow a hinge, directly or by way of others."""
    return [hinge for hinge in _driven_hinges() if leader in chain_of_leaders(hinge)[1:]]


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


def gear_ratio(hinge: HingeRef) -> float | None:
    """Return the ratio by which Link Hinges makes a hinge follow another, or None."""
    if leader_of(hinge) is None or hinge.driver.extrapolation != "LINEAR":
        return None
    keys = hinge.driver.keyframe_points
    run, rise = keys[-1].co - keys[0].co
    return float(rise / run)


def _driven_hinges() -> Iterator[HingeRef]:
    for obj in bpy.data.objects:
        for curve in obj.animation_data.drivers if obj.animation_data else ():
            hinge = _hinge_at(obj, f"{curve.data_path}[{curve.array_index}]")
            if hinge is not None:
                yield hinge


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
