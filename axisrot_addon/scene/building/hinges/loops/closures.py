"""The joints that close loops, and how they are stored on their leader.

Only the drivers move a linkage. What is stored here serves to solve it again. It is a custom
property that points at the joined objects, so that a copy of a mechanism points at the copies.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Object

from .....core import Axis
from .....geometry.arrays import Floats, as_float64, orthonormal_basis
from .....geometry.loops import Pin
from ....access.hinges import HingeRef, Limits, hinge_above, hinge_of, hinges_carrying
from ....access.placement import invertible_world_matrix
from ....axes.followers import chain_of_leaders
from ...rollback import Rollback

LOOPS_PROPERTY = "axisrot_loops"
LOCK_PROPERTY = "axisrot_lock"


class Side(NamedTuple):
    """One of two joined parts: an object, or with `bone` what a bone of that armature deforms."""

    obj: Object
    bone: str = ""

    @classmethod
    def of(cls, obj: Object) -> "Side":
        """Return the side that turns with an object's hinge, be that a bone inside its mesh."""
        hinge = hinge_of(obj)
        if hinge is None or hinge == hinge_above(obj):
            return cls(obj)
        return cls(hinge.obj, hinge.bone)

    def hinges(self) -> list[HingeRef]:
        """Return the hinges that it hangs on, the nearest first."""
        nearest = hinge_above(self.obj, self.bone)
        return [] if nearest is None else [nearest, *hinges_carrying(nearest)]

    def world_matrix(self) -> Floats:
        """Return the (4, 4) matrix from its own space, which moving a hinge leaves alone."""
        world = invertible_world_matrix(self.obj)
        if not self.bone:
            return world
        pose_bone = HingeRef(self.obj, self.bone).owner
        rest = as_float64(pose_bone.bone.matrix_local)
        return as_float64(world @ as_float64(pose_bone.matrix) @ np.linalg.inv(rest))


class Closure(NamedTuple):
    """A joint between two parts that closes a loop. Each pin is in the space of its side."""

    sides: tuple[Side, Side]
    pins: tuple[Pin, Pin]
    slides: bool

    @classmethod
    def on_axis(cls, part: Object, other: Object, axis: Axis, slides: bool) -> "Closure":
        """Return the joint of two objects on a world-space axis, in their present pose."""
        across, _, direction = orthonormal_basis(axis.direction)
        pin = Pin(as_float64(axis.origin), direction, across)
        sides = (Side.of(part), Side.of(other))
        first, second = (pin.transformed(np.linalg.inv(side.world_matrix())) for side in sides)
        return cls(sides, (first, second), slides)

    @property
    def label(self) -> str:
        """Words for a message, such as: "Rod" and "Rocker"."""
        return " and ".join(f'"{side.bone or side.obj.name}"' for side in self.sides)

    def branches(self) -> tuple[list[HingeRef], list[HingeRef]]:
        return branches_between(*self.sides)

    def hinges(self) -> list[HingeRef]:
        first, second = self.branches()
        return first + second


class Lock(NamedTuple):
    """What a leader's limits have to do with its loops.

    Attributes:
        reach: The angles between which the loops hold.
        own_limits: The limits that the artist had given it, or None.
        set_limits: The limits that it got instead.
    """

    reach: Limits
    own_limits: Limits | None
    set_limits: Limits


def branches_between(first: Side, second: Side) -> tuple[list[HingeRef], list[HingeRef]]:
    """Return for each of two sides the hinges that turn it and not the other, the nearest first."""
    firsts = first.hinges()
    seconds = second.hinges()
    only_firsts = [hinge for hinge in firsts if hinge not in seconds]
    only_seconds = [hinge for hinge in seconds if hinge not in firsts]
    return only_firsts, only_seconds


def read_closures(leader: HingeRef) -> list[Closure]:
    """Return the closures of a hinge's loops, in the order in which they were made.

    Those are left out whose parts are gone, or that none of its followers holds closed, as when
    only the leader was copied.
    """
    closures = []
    for stored in leader.owner.get(LOOPS_PROPERTY, {}).values():
        ends = (stored["part"], stored["other"])
        first, second = (Side(end.get("object"), end["bone"]) for end in ends)
        if not (_exists(first) and _exists(second)):
            continue
        near, far = (Pin(*as_float64(end["pin"]).reshape(3, 3)) for end in ends)
        closure = Closure((first, second), (near, far), bool(stored["slides"]))
        if any(leader in chain_of_leaders(hinge)[1:] for hinge in closure.hinges()):
            closures.append(closure)
    return closures


def write_closures(leader: HingeRef, closures: Sequence[Closure], rollback: Rollback) -> None:
    stored = {}
    for number, closure in enumerate(closures, start=1):
        part, other = (
            {"object": side.obj, "bone": side.bone, "pin": np.ravel(pin).tolist()}
            for side, pin in zip(closure.sides, closure.pins)
        )
        stored[str(number)] = {"part": part, "other": other, "slides": closure.slides}
    _store(leader, LOOPS_PROPERTY, stored, rollback)


def read_lock(leader: HingeRef) -> Lock | None:
    stored = leader.owner.get(LOCK_PROPERTY)
    if stored is None:
        return None
    own_limits = tuple(stored["own_limits"]) or None
    return Lock(tuple(stored["reach"]), own_limits, tuple(stored["set_limits"]))


def write_lock(leader: HingeRef, lock: Lock | None, rollback: Rollback) -> None:
    fields = {} if lock is None else lock._asdict()
    stored = {name: list(limits or ()) for name, limits in fields.items()}
    _store(leader, LOCK_PROPERTY, stored, rollback)


def loop_leader(hinge: HingeRef) -> HingeRef | None:
    """Return the hinge that leads a loop which this hinge is part of or leads, or None."""
    for leader in chain_of_leaders(hinge):
        for closure in read_closures(leader):
            if hinge == leader or hinge in closure.hinges():
                return leader
    return None


def _exists(side: Side) -> bool:
    """Tell whether a side is still there. Our pointer keeps a deleted object in the file."""
    obj: Any = side.obj
    if obj is None or not obj.users_collection:
        return False
    return not side.bone or side.bone in obj.pose.bones


def _store(hinge: HingeRef, name: str, value: dict[str, Any], rollback: Rollback) -> None:
    """Set a custom property that is a dictionary. An empty one removes it."""
    old = hinge.owner.get(name)
    rollback.callback(_set_property, hinge, name, {} if old is None else old.to_dict())
    _set_property(hinge, name, value)


def _set_property(hinge: HingeRef, name: str, value: dict[str, Any]) -> None:
    if name in hinge.owner:
        del hinge.owner[name]
    if value:
        hinge.owner[name] = value
