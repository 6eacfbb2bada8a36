"""The joints that close loops, and how they are stored on their leader.

Only the drivers move a linkage. What is stored here serves to solve it again. It is a custom
property that points at the hinges beside each joint, so that a copy points at the copies.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Object, ViewLayer

from .....core import Axis
from .....geometry.arrays import as_float64, orthonormal_basis
from .....geometry.loops import Pin
from ....access.hinges import HingeRef, Limits
from ....axes.followers import chain_of_leaders
from ...rollback import Rollback, all_or_nothing
from .sides import Side, branches_between, sides_of

LOOPS_PROPERTY = "axisrot_loops"
LOCK_PROPERTY = "axisrot_lock"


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
        sides = sides_of(part, other)
        first, second = (pin.transformed(np.linalg.inv(side.world_matrix())) for side in sides)
        return cls(sides, (first, second), slides)

    @property
    def label(self) -> str:
        """Words for a message, such as: "Rod Hinge" and "Rocker Hinge"."""
        return " and ".join(f'"{side.hinge.name}"' for side in self.sides)

    def branches(self) -> tuple[list[HingeRef], list[HingeRef]]:
        return branches_between(*(side.hinges() for side in self.sides))

    def hinges(self) -> list[HingeRef]:
        first, second = self.branches()
        return first + second

    def runs_through(self, hinges: Sequence[HingeRef]) -> bool:
        """Tell whether its loop has just these hinges."""
        return set(self.hinges()) == set(hinges)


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


def read_closures(leader: HingeRef) -> list[Closure]:
    """Return the closures of a hinge's loops, in the order in which they were made.

    Those are left out whose hinges are gone, or that none of its followers holds closed, as when
    only the leader was copied.
    """
    closures = []
    for stored in leader.owner.get(LOOPS_PROPERTY, {}).values():
        ends = (stored["part"], stored["other"])
        first, second = (Side.from_stored(end, leader.obj) for end in ends)
        if first is None or second is None:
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
            {**side.to_stored(leader.obj), "pin": np.ravel(pin).tolist()}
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


def leader_around(hinges: Sequence[HingeRef]) -> HingeRef | None:
    """Return the leader of a closed loop that runs through just these hinges, or None."""
    for leader in filter(None, map(loop_leader, hinges)):
        if any(closure.runs_through(hinges) for closure in read_closures(leader)):
            return leader
    return None


@contextmanager
def pins_left_behind(hinge: HingeRef, view_layer: ViewLayer) -> Iterator[None]:
    """Keep the joints of a hinge's loops where they are on the parts, while a block moves it."""
    leader = loop_leader(hinge)
    if leader is None:
        yield
        return
    closures = read_closures(leader)
    old_rest = Side(hinge, turns=False).world_matrix()
    yield
    view_layer.update()
    old_to_new = np.linalg.inv(Side(hinge, turns=False).world_matrix()) @ old_rest
    for index, closure in enumerate(closures):
        first, second = (
            pin.transformed(old_to_new) if side.hinge == hinge else pin
            for side, pin in zip(closure.sides, closure.pins)
        )
        closures[index] = closure._replace(pins=(first, second))
    with all_or_nothing() as rollback:
        write_closures(leader, closures, rollback)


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
