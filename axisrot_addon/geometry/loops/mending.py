"""Closing loops again whose closing joints have come apart, as after a hinge was moved.

The way across each gap is one slide and one turn. They join the loop as two more joints, whose
values are held while Newton's method finds those of the others.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, as_float64, cross_rows, lengths, normalize, transform_points
from .closure import Cycle, Gear, Joint, Loops, rotation_vectors


class Pin(NamedTuple):
    """A joint as one of its two parts holds it.

    Attributes:
        origin: A (3,) point on its line.
        direction: The line's (3,) direction.
        across: A (3,) direction across the line, which tells how a sliding part is rolled.
    """

    origin: Floats
    direction: Floats
    across: Floats

    def transformed(self, matrix: Floats) -> "Pin":
        """Return the pin under a (4, 4) matrix, with directions of length one."""
        direction = normalize(matrix[:3, :3] @ self.direction)
        across = normalize(matrix[:3, :3] @ self.across)
        return Pin(transform_points(matrix, self.origin), direction, across)


def mended_values(
    joints: Sequence[Joint],
    cycles: Sequence[Cycle],
    gears: Sequence[Gear],
    pins: Mapping[int, tuple[Pin, Pin]],
    leader: int,
) -> Floats | None:
    """Return the (n,) values that close all gaps while the leader stays, or None if none do.

    Args:
        pins: For the index of each closing joint, its pin on the part before it in its cycle,
            which is where the joint lies, and its pin on the part after it.
    """
    all_joints = list(joints)
    values = [0.0] * len(joints)
    bridged_cycles = []
    for cycle in cycles:
        bridged = []
        for index, sign in cycle:
            bridged.append((index, sign))
            if index not in pins:
                continue
            for joint, value in _bridge(*pins[index], joints[index].slides):
                bridged.append((len(all_joints), 1))
                all_joints.append(joint)
                values.append(value)
        bridged_cycles.append(bridged)

    is_free = np.arange(len(all_joints)) < len(joints)
    is_free[leader] = False
    closed = Loops(all_joints, bridged_cycles, gears).project(as_float64(values), is_free)
    return None if closed is None else closed[: len(joints)]


def _bridge(near: Pin, far: Pin, slides: bool) -> list[tuple[Joint, float]]:
    """Return a slide and a turn, with their values, whose product takes one pin to the other.

    It leaves out what the joint itself is free to do.
    """
    shift = near.origin - far.origin
    if slides:
        shift = shift - near.direction * (shift @ near.direction)
    else:
        near = near._replace(across=far.across)
    turn = rotation_vectors(_basis(near).T @ _basis(far))
    return [
        (Joint(far.origin, normalize(shift), slides=True), float(lengths(shift))),
        (Joint(far.origin, normalize(turn)), float(lengths(turn))),
    ]


def _basis(pin: Pin) -> Floats:
    """Return a pin's right-handed (3, 3) basis, as rows."""
    third = normalize(cross_rows(pin.direction, pin.across))
    return np.array([pin.direction, cross_rows(third, pin.direction), third])
