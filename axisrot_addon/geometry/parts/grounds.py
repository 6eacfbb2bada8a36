"""Floors and walls, which hold models without being part of one.

They are told by boxes alone, so that a search can stop at a floor without reading all on it.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache

import numpy as np

from ..arrays import Floats
from .boxes import Box
from .graph import NearbyParts

# A floor or a wall has at least this many times the area that a thing covers on it.
# A door, a lid or a side of a cabinet has about the area of the cabinet.
_MIN_AREA_RATIO = 2.0

# Plates whose widths differ by less than this factor are built together, as a room or a box.
_LIKE_WIDTH = 2.0

# Furniture stands out from a wall by more than a handle does from a door: by so many of the
# plate's thicknesses, and by this share of its width.
_WALL_DEPTH_PER_THICKNESS = 3.0
_WALL_DEPTH_PER_WIDTH = 0.15

# Plates within 25° of each other are parallel, as a door is to its frame, and form no corner.
_PARALLEL_COSINE = 0.9

# A thing may be sunk into a floor by this share of its height.
_MAX_SINKING = 0.25


class Grounds:
    """Tells which parts are floors and walls.

    Args:
        nearby: The parts near each part.
        box_of: Returns a part's box.
    """

    def __init__(self, nearby: NearbyParts, box_of: Callable[[int], Box]) -> None:
        self._nearby = nearby
        self._box_of = box_of
        self._is_floor = cache(self._test_floor)

    def __contains__(self, part: int) -> bool:
        return self._is_floor(part) or self._is_wall(part)

    def _test_floor(self, part: int) -> bool:
        """Tell whether it is a level plate with nothing below it, on which smaller things stand."""
        plate = self._box_of(part)
        if not plate.is_plate or not plate.is_level:
            return False
        things = self._things_at(part)
        if not things or not _dwarfs(plate, things):
            return False
        upward = np.sign(plate.axes[0, 2])
        heights = np.array([upward * plate.to_local(thing.corners)[:, 0] for thing in things])
        sunk = -plate.thickness / 2 - heights.min(axis=1)
        is_lowest = (sunk <= _MAX_SINKING * np.ptp(heights, axis=1)).all()
        return bool(is_lowest) and self._bears_something_tall(part)

    def _bears_something_tall(self, part: int) -> bool:
        """Tell whether things pile up higher than a plate is thick, unlike a laptop's keys."""
        plate = self._box_of(part)
        seen = {part}
        pile = [part]
        for lower in pile:
            for other in set(self._nearby.of(lower)) - seen:
                seen.add(other)
                box = self._box_of(other)
                if _adjoins(box, plate):
                    continue
                if np.abs(plate.to_local(box.corners)[:, 0]).max() > 1.5 * plate.thickness:
                    return True  # Half a thickness leads from the plate's center to its top.
                pile.append(other)
        return False

    def _is_wall(self, part: int) -> bool:
        """Tell whether it is an upright plate as large as its floor, or behind smaller things."""
        plate = self._box_of(part)
        if not plate.is_upright_plate:
            return False
        things = self._things_at(part)
        if not _dwarfs(plate, things):
            return False
        floors = [self._box_of(other) for other in self._nearby.of(part) if self._is_floor(other)]
        if any(_LIKE_WIDTH * plate.extents[2] > floor.width for floor in floors):
            return True
        depths = [np.abs(plate.to_local(thing.corners)[:, 0]).max() for thing in things]
        least = max(
            _WALL_DEPTH_PER_THICKNESS * plate.thickness, _WALL_DEPTH_PER_WIDTH * plate.width
        )
        stands_out = max(depths, default=0) > least
        return bool(stands_out) and _dwarfs(plate, things, by_length=True)  # Unlike a gate.

    def _things_at(self, part: int) -> list[Box]:
        """Return the boxes near a plate, but for the plates that form a corner or a row with it."""
        plate = self._box_of(part)
        boxes = map(self._box_of, self._nearby.of(part))
        return [box for box in boxes if not _adjoins(box, plate)]


def _adjoins(other: Box, plate: Box) -> bool:
    """Tell whether a part is a like plate that forms a corner or a row with a plate."""
    if not _is_like_plate(other, plate):
        return False
    stands_on_it = plate.is_level and _dwarfs(plate, [other], by_length=True)
    is_parallel = abs(plate.axes[0] @ other.axes[0]) > _PARALLEL_COSINE
    is_in_front = (np.abs(plate.to_local(other.center)) < plate.extents / 2)[1:].all()
    return not stands_on_it and not (is_parallel and is_in_front)


def _is_like_plate(other: Box, plate: Box) -> bool:
    return other.is_plate and bool(_LIKE_WIDTH * other.extents[2] > plate.width)


def _dwarfs(plate: Box, things: Sequence[Box], by_length: bool = False) -> bool:
    """Tell whether a plate is far larger than what each of the things covers of it.

    With `by_length`, a thing counts as covering a square of its longer side.
    """
    for thing in things:
        footprint = np.ptp(plate.to_local(thing.corners)[:, 1:], axis=0)
        covered = footprint.max() ** 2 if by_length else footprint.prod()
        if _MIN_AREA_RATIO * covered > plate.extents[1:].prod():
            return False
    return True


def parts_around(
    starts: Iterable[int],
    bounds: Floats,
    box_of: Callable[[int], Box],
    relatives_of: Callable[[int], Iterable[int]],
    panels: Collection[int] = (),
) -> tuple[list[int], set[int]]:
    """Flood-fill from some parts to all that may be connected to them, up to floors and walls.

    Args:
        starts: The indices of the parts to start from.
        bounds: (n, 2, 3) lowest and highest corners of all parts.
        box_of: Returns a part's box, which need not be tight.
        relatives_of: Returns the parts that are connected to a part, however far away they are.
        panels: Parts that are known to be no floors or walls, though they look so.

    Returns:
        The parts that were reached, and the floors and walls among them.
    """
    nearby = NearbyParts(bounds)
    box_of = cache(box_of)
    grounds = Grounds(nearby, box_of)
    reached = list(dict.fromkeys(starts))
    seen = set(reached)
    stops = set()
    for part in reached:
        others = {*nearby.of(part), *relatives_of(part)} - seen
        if part not in panels and part in grounds:
            stops.add(part)
            # Plates that are built together with it show whether it is only a cabinet's panel.
            others = {other for other in others if _is_like_plate(box_of(other), box_of(part))}
        new = sorted(others)
        seen.update(new)
        reached += new
    return reached, stops
