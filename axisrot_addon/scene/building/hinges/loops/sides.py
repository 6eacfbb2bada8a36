"""The two sides of a joint that closes a loop.

A side is told by a hinge, and not by the joined object. That object's own space changes when its
origin is moved or its transform is applied, though nothing moves.
"""

from typing import NamedTuple

import numpy as np
from bpy.types import Object

from .....core import AxisRotateError
from .....geometry.arrays import Floats, as_float64
from ....access.hinges import HingeRef, hinge_of, hinges_carrying
from ..frames import rest_matrix

# For each of two parts, the hinges that turn it and not the other, the nearest first.
Branches = tuple[list[HingeRef], list[HingeRef]]


class Side(NamedTuple):
    """What turns with a hinge or, without `turns`, what carries that hinge."""

    hinge: HingeRef
    turns: bool

    def hinges(self) -> list[HingeRef]:
        """Return the hinges that it hangs on, the nearest first."""
        carriers = hinges_carrying(self.hinge)
        return [self.hinge, *carriers] if self.turns else carriers

    def world_matrix(self) -> Floats:
        """Return the (4, 4) matrix from its own space, which is the hinge's: as posed, or at rest.

        A bone's space is measured in its length, which takes over a scale that is applied.
        """
        hinge = self.hinge
        hinge.read_axis()  # Raises if the hinge has a zero scale.
        world = hinge.world_matrix() if self.turns else rest_matrix(hinge)
        unit = hinge.owner.bone.length if hinge.bone else 1
        return as_float64(world @ np.diag([unit, unit, unit, 1]))


def sides_of(part: Object, other: Object) -> tuple[Side, Side]:
    """Return the sides of a joint between two objects."""
    first, second = checked_branches(part, other)

    def side(own: list[HingeRef], opposite: list[HingeRef]) -> Side:
        return Side(own[0], turns=True) if own else Side(opposite[-1], turns=False)

    return side(first, second), side(second, first)


def checked_branches(part: Object, other: Object) -> Branches:
    """Return `branches_of` two objects, and refuse them if that is too few hinges for a loop."""
    first, second = branches_of(part, other)
    hinges = first + second
    if len(hinges) == 1:
        raise AxisRotateError(
            f'"{part.name}" and "{other.name}" are joined already, by "{hinges[0].name}". '
            "Select the two parts that no hinge holds together yet"
        )
    if not hinges:
        raise AxisRotateError(
            f'There is no hinge between "{part.name}" and "{other.name}". '
            "Give the moving parts their hinges first, or parent an object to each hinge bone"
        )
    return first, second


def branches_of(part: Object, other: Object) -> Branches:
    """Return `branches_between` for two objects. A mesh's hinge may be a bone inside it."""
    nearest = (hinge_of(part), hinge_of(other))
    return branches_between(*(Side(hinge, True).hinges() if hinge else [] for hinge in nearest))


def branches_between(firsts: list[HingeRef], seconds: list[HingeRef]) -> Branches:
    """Return for each of two chains of hinges those that are not in the other, in their order."""
    only_firsts = [hinge for hinge in firsts if hinge not in seconds]
    only_seconds = [hinge for hinge in seconds if hinge not in firsts]
    return only_firsts, only_seconds
