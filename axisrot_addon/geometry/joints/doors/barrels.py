"""Finding hinge barrels: slim cylinders along a door's side, of the door or of its body.

Everything is in door space.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, lengths
from ...mesh_arrays import TriangleSoup
from ..rounds import rounds_of, votes_of
from .door import SIDES, Door, Side, distances_from_side

_MAX_RADIUS = 0.05  # A thicker cylinder is a post, or the curve of a lid.
_ALONG_SIDE = 0.999  # The cosine of 2.5°, by which a short barrel's fit may be off.

# A barrel touches its door. A bar handle is as round, but leaves room for the fingers.
_MAX_OFFSET_PER_RADIUS = 2


class Barrel(NamedTuple):
    """A cylinder's (3,) center and (3,) direction, its radius, and the length of its arcs."""

    center: Floats
    direction: Floats
    radius: float
    weight: float


def barrels_of(door: Door, soups: Sequence[TriangleSoup]) -> dict[Side, Floats]:
    """Return a (3,) point on the barrels' center line, for each side that has some.

    Args:
        door: The part.
        soups: The part and its neighbors, in the space that the door's slab is in.
    """
    cylinders = [each for soup in soups for each in _cylinders_near_sides(door, soup)]
    centers = {}
    for side in SIDES:
        barrels = [each for each in cylinders if _is_barrel(each, side, door.half)]
        if barrels:
            centers[side] = max(barrels, key=lambda each: each.weight).center
    return centers


def _cylinders_near_sides(door: Door, soup: TriangleSoup) -> list[Barrel]:
    points = door.slab.to_local(soup.points)
    reach = (_MAX_OFFSET_PER_RADIUS + 1) * _MAX_RADIUS
    is_near = np.zeros(len(points), dtype=bool)
    for side in SIDES:
        is_near |= distances_from_side(side, door.half, points) < reach
    a, b, c = is_near.take(soup.triangles).T
    near = TriangleSoup(points, soup.triangles).subset(a & b & c)
    if not len(near.triangles):
        return []
    return [
        Barrel(each.center, each.direction, lengths(each.votes.spokes).max(), each.votes.length)
        for each in rounds_of(votes_of(*near))
    ]


def _is_barrel(cylinder: Barrel, side: Side, half: Floats) -> bool:
    offset = distances_from_side(side, half, cylinder.center[None])[0]
    return bool(
        cylinder.radius < _MAX_RADIUS
        and abs(cylinder.direction[side.along]) > _ALONG_SIDE
        and offset < _MAX_OFFSET_PER_RADIUS * cylinder.radius
        and abs(cylinder.center[side.along]) < half[side.along] + _MAX_RADIUS
    )
