"""Reading a leader's loops, in their present pose, as the solver's joints and cycles.

All is in the space in which the leader turns, so that a scale or a mirror of the whole mechanism
changes nothing. A joint's value is its hinge's angle less the present one.
"""

import math
from collections.abc import Sequence

import numpy as np

from .....core import AxisRotateError
from .....geometry.arrays import Floats, as_float64, cross_rows, normalize
from .....geometry.loops import (
    Cycle,
    Gear,
    Joint,
    LoopMotion,
    Loops,
    Pin,
    follow_leader,
    mended_values,
)
from .....geometry.loops.closure import MAX_GAP
from ....access.hinges import HingeRef
from ....axes.followers import gear_ratio, leader_of
from ..frames import own_scale
from .closures import Closure


class Linkage:
    """A leader and the loops that it moves. The view layer must be up to date.

    Attributes:
        hinges: The leader, and then the other hinges of the loops. They are the first joints.
        angles: (h,) the present angle of each.
        followers: Those of them that need a table. The others are geared to one of the hinges.
    """

    def __init__(self, leader: HingeRef, closures: Sequence[Closure]) -> None:
        in_loops = [hinge for closure in closures for hinge in closure.hinges()]
        self.hinges = list(dict.fromkeys([leader, *in_loops]))
        self.angles = as_float64([hinge.read_angle() for hinge in self.hinges])
        self.followers = [hinge for hinge in self.hinges[1:] if gear_ratio(hinge) is None]
        geared = [hinge for hinge in self.hinges[1:] if hinge not in self.followers]
        self._gears = [self._gear(hinge) for hinge in geared]

        from_world = np.linalg.inv(_turning_frame(leader))
        self._joints = [_joint(hinge, from_world) for hinge in self.hinges]
        self._cycles: list[Cycle] = []
        self._pins: dict[int, tuple[Pin, Pin]] = {}
        for closure in closures:
            self._add_cycle(closure, from_world)

    def closed_angles(self) -> Floats:
        """Return the (h,) angles nearest to the present ones at which all joints hold."""
        values = mended_values(self._joints, self._cycles, self._gears, self._pins, leader=0)
        if values is None:
            raise AxisRotateError("The parts no longer reach each other. Undo, or join them again")
        return self.angles + values[: len(self.hinges)]

    def motion(self) -> LoopMotion:
        """Follow the loops as far as they and the limits of all but the leader allow."""
        bounds = np.tile([-math.inf, math.inf], (len(self._joints), 1))
        for index, hinge in enumerate(self.hinges[1:], start=1):
            limits = hinge.read_limits()
            if limits is not None:
                bounds[index] = as_float64(limits) - self.angles[index]
        return follow_leader(Loops(self._joints, self._cycles, self._gears), 0, bounds)

    def _add_cycle(self, closure: Closure, from_world: Floats) -> None:
        """Add the way out to a closure's first side, over its joint, and back from the second."""
        near, far = (
            pin.transformed(from_world @ side.world_matrix())
            for side, pin in zip(closure.sides, closure.pins)
        )
        outward, back = closure.branches()
        cycle = [(self.hinges.index(hinge), 1) for hinge in reversed(outward)]
        cycle.append((len(self._joints), 1))
        cycle += [(self.hinges.index(hinge), -1) for hinge in back]
        self._cycles.append(cycle)
        self._pins[len(self._joints)] = (near, far)
        self._joints.append(Joint(near.origin, near.direction, closure.slides))

    def _gear(self, hinge: HingeRef) -> Gear:
        """Return how a linked hinge turns with one of the others, through any gears between."""
        total_ratio = 1.0
        passed = [hinge]
        while passed[-1] == hinge or passed[-1] not in self.hinges:
            ratio = gear_ratio(passed[-1])
            above = leader_of(passed[-1])
            if ratio is None or above is None or above in passed:
                raise AxisRotateError(
                    f'"{hinge.name}" follows "{passed[-1].name}", which is not in the loop. '
                    "Unlink it, or choose it as the leader"
                )
            total_ratio *= ratio
            passed.append(above)
        return self.hinges.index(hinge), self.hinges.index(passed[-1]), total_ratio


def _turning_frame(hinge: HingeRef) -> Floats:
    """Return a hinge's (4, 4) world matrix without its own scale, which comes before its turn."""
    hinge.read_axis()  # Raises if the hinge has a zero scale.
    return as_float64(hinge.world_matrix() / np.append(own_scale(hinge), 1))


def _joint(hinge: HingeRef, from_world: Floats) -> Joint:
    """Return the line around which a hinge's growing angle turns by the right hand."""
    frame = from_world @ _turning_frame(hinge)
    linear = frame[:3, :3]
    own_spin = cross_rows(np.eye(3), np.eye(3)[hinge.channel])
    spin = linear @ own_spin @ np.linalg.inv(linear)  # A rigid turn's is a cross-product matrix.
    if np.abs(spin + spin.T).max() > MAX_GAP:
        raise AxisRotateError(
            f'An uneven scale makes "{hinge.name}" stretch its parts as it turns. '
            "Apply the scale of its parents"
        )
    return Joint(frame[:3, 3], normalize(spin[[2, 0, 1], [1, 2, 0]]))
