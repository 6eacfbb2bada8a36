"""Choosing between what a part's seat and its stops say."""

from ...core import Axis
from ..arrays import Floats
from .seats import find_seat
from .stops import free_sign


def opening_sign(axis: Axis, part: Floats, surroundings: Floats) -> int:
    """Return 1 if a right-handed turn opens a part, -1 if the opposite does, and 0 if unclear.

    Args:
        axis: The hinge.
        part: (n, 3) points spread evenly over the part that turns.
        surroundings: (m, 3) points spread evenly over what stays still.
    """
    if not len(part):
        return 0
    seat = find_seat(axis, part, surroundings)
    if seat is None:
        return free_sign(axis, part, surroundings)
    return seat.opening_sign or free_sign(axis, part, surroundings)
