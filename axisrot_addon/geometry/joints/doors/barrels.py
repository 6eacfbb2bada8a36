"""Finding hinge barrels: slim cylinders along a door's side, of the door or of its body.

Everything is in door space.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Mask, lengths
from ...mesh_arrays import TriangleSoup
from ..rounds import Votes, rounds_of, votes_of
from .door import SIDES, Door, Side, distances_from_side

_MAX_RADIUS = 0.05  # A thicker cylinder is a post, or the curve of a lid.
_ALONG_SIDE = 0.999  # The cosine of 2.5°, by which a short barrel's fit may be off.

# A barrel touches its door. A bar handle is as round, but leaves room for the fingers.
_MAX_OFFSET_PER_RADIUS = 2
_REACH = (_MAX_OFFSET_PER_RADIUS + 1) * _MAX_RADIUS  # No point of a barrel is farther away.


def barrels_of(door: Door, soups: Sequence[TriangleSoup]) -> dict[Side, Floats]:
    """Return a (3,) point on the barrels' center line, for each side that has some.

    Args:
        door: The part.
        soups: The part and its neighbors, in the space that the door's slab is in.
    """
    whole = TriangleSoup.joined(soups)
    points = door.slab.to_local(whole.points)
    is_near = np.zeros(len(points), dtype=bool)
    for side in SIDES:
        is_near |= distances_from_side(side, door.half, points) < _REACH
    a, b, c = is_near.take(whole.triangles).T
    near = TriangleSoup(points, whole.triangles).subset(a & b & c)
    if not len(near.triangles):
        return {}

    votes = votes_of(*near)
    centers = {}
    for side in SIDES:
        on_side = votes.where(_are_on_barrel(votes, side, door.half))
        rounds = rounds_of(on_side) if len(on_side.angles) else []
        if rounds:
            centers[side] = max(rounds, key=lambda each: each.votes.length).center
    return centers


def _are_on_barrel(votes: Votes, side: Side, half: Floats) -> Mask:
    """Tell which votes are for a circle that could be on a barrel at a side of a box."""
    radii = lengths(votes.spokes)
    is_barrel = radii < _MAX_RADIUS
    is_barrel &= np.abs(votes.directions[:, side.along]) > _ALONG_SIDE
    is_barrel &= distances_from_side(side, half, votes.centers) < _MAX_OFFSET_PER_RADIUS * radii
    is_barrel &= np.abs(votes.centers[:, side.along]) < half[side.along] + _MAX_RADIUS
    return is_barrel
