"""What a door's body and its outline say about each side. Everything is in door space."""

import numpy as np

from ....core import Axis
from ...arrays import Floats
from ...opening import find_seat
from .door import MAX_GAP, TOUCHING, Door, Side, distances_from_side

_GAP_NOISE = 0.015  # Gaps differ by this much from the sampling alone.
_CLEAR_GAP = 0.08  # A side that is this much farther from the body than another is free.

_ON_OUTLINE = 0.02  # How near to the box's side the outline counts as following it.

# What rises this far above a lid, as a toilet's tank does, is a back and no rim.
_MIN_BACK_HEIGHT = 0.08

_MIN_OVERHANG = 0.1  # A body that goes on this far beyond a side has more there than a frame.


def detachment(door: Door, side: Side) -> float:
    """Tell, from 0 to 1, how much farther a side is from the body than the nearest side is."""
    excess = door.gaps[side] - min(door.gaps.values()) - _GAP_NOISE
    return float(np.clip(excess / _CLEAR_GAP, 0, 1))


def sole_contact(door: Door, side: Side) -> float:
    """Tell, from 0 to 1, how clearly the door stands open on a side.

    The opposite side is then free, and so is at least one other: the fourth may be on a floor.
    """
    if door.gaps[side] > 2 * TOUCHING or len(door.behind_middle):
        return 0.0  # A wheel or a link lies against its body with its face, unlike an open door.
    opposite = detachment(door, side.opposite)
    adjacent = max(detachment(door, Side(side.along, sign)) for sign in (1, -1))
    return max(0.0, min(opposite, adjacent) - detachment(door, side))


def straightness(door: Door, side: Side) -> float:
    """Return the share of a side that the outline spans. An arch or an oval's tip has little."""
    corners = door.triangles.reshape(-1, 3)
    places = corners[np.abs(side.beyond(corners, door.half)) < _ON_OUTLINE, side.along]
    return min(1.0, float(np.ptp(places) / (2 * door.half[side.along]))) if len(places) else 0.0


def is_at_back(door: Door, side: Side) -> bool:
    """Tell whether the body rises behind a side of a shut lid."""
    if not door.is_lid or door.is_open:
        return False
    heights = door.body[:, 2] * np.sign(door.up[2]) - door.half[2]
    is_behind = side.beyond(door.body, door.half) > -TOUCHING
    is_behind &= np.abs(door.body[:, side.along]) < door.half[side.along] / 2
    return bool((is_behind & (heights > _MIN_BACK_HEIGHT)).any())


def outerness(door: Door, side: Side) -> float:
    """Return 1 if the body ends at a side and goes on past the opposite one, or -1 if reversed."""
    is_level = np.abs(door.body[:, side.along]) < door.half[side.along] + TOUCHING
    places = side.sign * door.body[is_level, side.across]
    limit = door.half[side.across] + _MIN_OVERHANG
    return float((places < -limit).any()) - float((places > limit).any())


def covers_opening(door: Door) -> bool:
    """Tell whether the body is hollow behind the door's middle. A plate lies on a solid face."""
    # A shelf's edge fills less of the middle than a face does, so compare by quarters of it.
    cells = np.floor(door.behind_middle[:, :2] / door.half[:2] * 4) @ (1, 4)
    return len(np.unique(cells)) <= 8


def has_seat(door: Door, side: Side) -> bool:
    """Tell whether the body has a place for the door to shut on, if it hinges on a side."""
    if sum(gap < TOUCHING for gap in door.gaps.values()) >= 3:
        return True
    axis = Axis(np.eye(3)[side.along], hinge_center(door, side))
    return find_seat(axis, door.surface.points, door.body) is not None


def hinge_center(door: Door, side: Side) -> Floats:
    """Return the (3,) middle of the hinge on a side that has no barrels to mark it."""
    center = np.zeros(3)
    center[side.across] = side.sign * door.half[side.across]
    center[2] = _hinge_depth(door, side)
    return center


def _hinge_depth(door: Door, side: Side) -> float:
    """Return the Z of a hinge: where an open door touches, or else the frame's front plane."""
    half = door.half
    body: Floats = door.body[np.abs(door.body[:, side.along]) < half[side.along]]
    distances = distances_from_side(side, half, body)
    nearest = distances.min(initial=MAX_GAP)
    if nearest == MAX_GAP:
        return float(-half[2])
    depths = body[distances < nearest + TOUCHING / 2, 2]
    depth = np.median(depths) if door.is_open else depths.max()
    return float(np.clip(depth, -half[2], half[2]))
