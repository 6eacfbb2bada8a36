"""The joints that close loops, and how they are stored.

Only the drivers move a linkage. What is stored here serves to solve it again. The leader has a key
for each loop, and the hinge on each side of its joint has a pin under that key. They find each
other through the drivers, so renaming and copying keep them together. A pointer would also keep a
hinge in the file after the artist has deleted it.
"""

import uuid
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Object

from .....core import Axis
from .....geometry.arrays import Floats, as_float64, orthonormal_basis
from .....geometry.loops import Pin
from ....access.hinges import HingeRef, Limits
from ....axes.followers import all_followers_of, chain_of_leaders
from ...rollback import Rollback
from .sides import Side, branches_between, sides_of

LOOPS_PROPERTY = "axisrot_loops"
PINS_PROPERTY = "axisrot_pins"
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

    def needs(self, hinge: HingeRef) -> bool:
        """Tell whether a hinge is in its loop, or turns one that is."""
        return any(hinge in chain_of_leaders(each) for each in self.hinges())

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

    Those are left out whose hinges are gone or no longer follow it, as when only it was copied.
    """
    loops = leader.owner.get(LOOPS_PROPERTY)
    if not loops:
        return []
    ends: dict[str, tuple[Side, Pin]] = {}
    for hinge in (leader, *all_followers_of(leader)):
        for name, stored in hinge.owner.get(PINS_PROPERTY, {}).items():
            ends.setdefault(name, (Side(hinge, bool(stored["turns"])), _pin_of(stored)))

    closures = []
    for key, stored in loops.items():
        if all(name in ends for name in _end_names(key)):
            (first, near), (second, far) = (ends[name] for name in _end_names(key))
            closures.append(Closure((first, second), (near, far), bool(stored["slides"])))
    return closures


def write_closures(leader: HingeRef, closures: Sequence[Closure], rollback: Rollback) -> None:
    """Replace a leader's closures. The hinges of the old ones must still follow it."""
    old_names = {name for key in leader.owner.get(LOOPS_PROPERTY, {}) for name in _end_names(key)}
    pins = {
        hinge: {
            name: end for name, end in _read(hinge, PINS_PROPERTY).items() if name not in old_names
        }
        for hinge in (leader, *all_followers_of(leader))
    }
    loops = {}
    for closure in closures:
        key = uuid.uuid4().hex
        loops[key] = {"slides": closure.slides}
        for name, side, pin in zip(_end_names(key), closure.sides, closure.pins):
            pins[side.hinge][name] = {"turns": side.turns, "pin": np.ravel(pin).tolist()}
    _store(leader, LOOPS_PROPERTY, loops, rollback)
    for hinge, ends in pins.items():
        if ends != _read(hinge, PINS_PROPERTY):
            _store(hinge, PINS_PROPERTY, ends, rollback)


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
    """Return the hinge that leads a loop which needs this hinge, or None."""
    for leader in chain_of_leaders(hinge):
        for closure in read_closures(leader):
            if closure.needs(hinge):
                return leader
    return None


def follows_in_loop(hinge: HingeRef) -> bool:
    """Tell whether a loop that another hinge leads needs this one."""
    return loop_leader(hinge) not in (None, hinge)


def leader_around(hinges: Sequence[HingeRef]) -> HingeRef | None:
    """Return the leader of a closed loop that runs through just these hinges, or None."""
    for leader in filter(None, map(loop_leader, hinges)):
        if any(closure.runs_through(hinges) for closure in read_closures(leader)):
            return leader
    return None


def move_pins(hinge: HingeRef, old_to_new: Floats, rollback: Rollback) -> None:
    """Take the pins in a hinge's space into its new one, by a (4, 4) matrix."""
    ends = _read(hinge, PINS_PROPERTY)
    for end in ends.values():
        end["pin"] = np.ravel(_pin_of(end).transformed(old_to_new)).tolist()
    _store(hinge, PINS_PROPERTY, ends, rollback)


def _pin_of(end: Any) -> Pin:
    return Pin(*as_float64(end["pin"]).reshape(3, 3))


def _end_names(key: str) -> tuple[str, str]:
    """Return the names under which the two sides of a loop's joint store their pins."""
    return f"{key} part", f"{key} other"


def _read(hinge: HingeRef, name: str) -> dict[str, Any]:
    """Return a copy of a custom property that is a dictionary, or an empty one."""
    stored = hinge.owner.get(name)
    return {} if stored is None else dict(stored.to_dict())


def _store(hinge: HingeRef, name: str, value: dict[str, Any], rollback: Rollback) -> None:
    """Set a custom property that is a dictionary. An empty one removes it."""
    rollback.callback(_set_property, hinge, name, _read(hinge, name))
    _set_property(hinge, name, value)


def _set_property(hinge: HingeRef, name: str, value: dict[str, Any]) -> None:
    if name in hinge.owner:
        del hinge.owner[name]
    if value:
        hinge.owner[name] = value
