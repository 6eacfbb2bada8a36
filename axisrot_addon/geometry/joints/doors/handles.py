"""Reading what stands out from a door: a handle or a latch lies opposite the hinge.

Everything is in door space.
"""

import numpy as np

from ...arrays import Floats, area_vectors, lengths
from ...sampling import sample_surface
from .door import SIDES, TOUCHING, Door, Side

_DETAIL_SAMPLES = 600  # Enough to tell where a handle begins and ends.
_MIN_HEIGHT = 0.002  # Less than this is a decal, or rounding.
_CLEAR_HEIGHT = 0.01  # What stands out this far can be gripped.
_MIN_INSET = 0.015  # Walls nearer to the outline than this are the door's own bevel.

# What a detail is worth, where one on the front is worth 1.
_MINOR_WORTH = 0.4  # On a door's inside it may be a shelf, and on its edge a strap or a hinge.
_RECESS_WORTH = 0.7  # A recess may be a grip, or only an ornament.

# A detail that is this far from the middle, as a share of the half size, is clearly to one side.
_CLEARLY_ASIDE = 0.6

# Pieces are a pair if they keep out of this share of the side, around its middle.
_PAIR_GAP = 0.15


def handle_votes(door: Door) -> dict[Side, float]:
    """Tell, from -1 to 1, how much the door's details speak for each side as the hinge."""
    triangles = np.concatenate([door.triangles, _fittings_on(door)])
    front = _standing_out(triangles, door.half, 2, 1)
    back = _standing_out(triangles, door.half, 2, -1)
    recesses = _recesses(door)

    # The latch of a lid hangs below it.
    back_worth = 1.0 if door.is_lid else _MINOR_WORTH
    votes = {}
    for side in SIDES:
        on_faces = _face_vote(side, door, front) + back_worth * _face_vote(side, door, back)
        in_recess = _RECESS_WORTH * _vote(side, door, recesses)
        votes[side] = max(on_faces, in_recess, key=abs)
    for side in SIDES:
        on_edge = _standing_out(triangles, door.half, side.across, side.sign)
        if len(on_edge):
            vote = _face_vote(side, door, on_edge)
            is_lip = door.is_lid and vote < 0
            vote *= 1.0 if is_lip else _MINOR_WORTH
            votes[side] += vote
            votes[side.opposite] -= vote
    return {side: float(np.clip(vote, -1, 1)) for side, vote in votes.items()}


def _fittings_on(door: Door) -> Floats:
    """Return the (t, 3, 3) triangles of small neighbors that are in front of the door."""
    is_within = (np.abs(door.fittings[..., :2]) < door.half[:2] + TOUCHING).all(axis=(1, 2))
    heights = door.fittings[..., 2] - door.half[2]
    is_in_front = ((heights > -TOUCHING) & (heights < 4 * TOUCHING)).all(axis=1)
    return np.asarray(door.fittings[is_within & is_in_front])


def _standing_out(triangles: Floats, half: Floats, axis: int, sign: int) -> Floats:
    """Return (n, 3) points on the outer half of what stands out from one face of a box."""
    heights = sign * triangles[..., axis] - half[axis]
    tallest = heights.max()
    if tallest < _MIN_HEIGHT:
        return np.empty((0, 3))
    is_tall = (heights > tallest / 2) @ np.ones(3, dtype=bool)
    points = sample_surface(triangles[is_tall], _DETAIL_SAMPLES).points
    return np.asarray(points[sign * points[:, axis] - half[axis] > tallest / 2])


def _recesses(door: Door) -> Floats:
    """Return (n, 3) points on the walls that lie well within the door's outline."""
    normals = area_vectors(door.triangles)
    is_wall = np.abs(normals[:, 2]) < lengths(normals[:, :2])
    is_inner = (np.abs(door.triangles[..., :2]) < door.half[:2] - _MIN_INSET).all(axis=(1, 2))
    return sample_surface(door.triangles[is_wall & is_inner], _DETAIL_SAMPLES).points


def _face_vote(side: Side, door: Door, detail: Floats) -> float:
    """Return the vote of (n, 3) points that stand out, which is less the flatter they are."""
    height = (np.abs(detail) - door.half).max(initial=0)
    return _vote(side, door, detail) * min(1.0, float(height) / _CLEAR_HEIGHT)


def _vote(side: Side, door: Door, detail: Floats) -> float:
    """Tell, from -1 to 1, how much (n, 3) points on a detail speak for a side as the hinge.

    What spans the door, as a panel does, says nothing. So a bar votes only across its length.
    """
    if not len(detail):
        return 0.0
    places = side.sign * detail[:, side.across] / door.half[side.across]
    near, far = np.quantile(places, [0.05, 0.95])
    middle = (near + far) / 2
    narrowness = max(0.0, 1 - (far - near) / 2)
    vote = -narrowness * np.clip(middle / _CLEARLY_ASIDE, -1, 1)
    nearest_side = side if middle > 0 else side.opposite
    return float(-vote if _are_knuckles(nearest_side, door, detail) else vote)


def _are_knuckles(side: Side, door: Door, detail: Floats) -> bool:
    """Tell whether (n, 3) points are on a pair of hinge leaves at a side, and not on latches."""
    if side.beyond(detail, door.half).max() < -_MIN_INSET:
        return False
    places = detail[:, side.along] / door.half[side.along]
    is_pair = places.min() < 0 < places.max() and np.abs(places).min() > _PAIR_GAP
    # The latches of a lid reach down over its body.
    hangs_down = door.is_lid and detail[:, 2].min() < -door.half[2] - TOUCHING / 2
    return bool(is_pair and not hangs_down)
