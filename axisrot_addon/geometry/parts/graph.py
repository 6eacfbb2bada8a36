"""The contact graph: which parts touch, and how firmly."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ..arrays import Floats, lengths
from ..mesh_arrays import TriangleSoup
from .boxes import SAME_LEVEL, Box
from .touching import find_touches

# For each part, its neighbors, and how firm each contact is: above 0, and at most 1.
Graph = dict[int, dict[int, float]]

# These lengths are shares of the smaller part's size.
CLEARANCE = 0.03  # Parts are modeled up to this far apart, so that they can move.
LOOSE_GAP = 0.2  # A part that touches nothing may have lost a pin or a bracket of this length.
_SPACING = 0.06  # Places this far apart tell a graze from a seat.

# A contact of this area, in squared sizes, is a seat or a bearing. A larger one says no more.
_FIRM_AREA = 0.3**2

# A gap that is bridged counts as this share of a contact, so that any real contact comes first.
_LOOSE_FIRMNESS = 0.01


class NearbyParts:
    """Finds the parts whose bounds are within a loose gap of a part's.

    Args:
        bounds: (n, 2, 3) lowest and highest corners of the parts.
    """

    def __init__(self, bounds: Floats) -> None:
        self._low, self._high = np.ascontiguousarray(bounds.transpose(1, 2, 0))
        self._sizes = lengths(bounds[:, 1] - bounds[:, 0])

    def of(self, part: int) -> list[int]:
        gaps = np.maximum(self._low - self._high[:, [part]], self._low[:, [part]] - self._high)
        is_near = gaps.max(axis=0) <= LOOSE_GAP * np.minimum(self._sizes, self._sizes[part])
        is_near[part] = False
        return list(np.flatnonzero(is_near).tolist())


def contact_graph(
    soups: Sequence[TriangleSoup],
    boxes: Sequence[Box],
    grounds: set[int],
    known: Mapping[int, int],
) -> Graph:
    """Return the contacts among the parts, with gaps bridged where a piece would float.

    Args:
        soups, boxes: The parts.
        grounds: The floors and walls. What rests on one does not float.
        known: For some parts, the part that carries them. That counts as a firm contact.
    """
    graph: Graph = {part: {} for part in range(len(soups))}
    nearby = NearbyParts(np.array([box.bounds for box in boxes]))
    pairs = [(a, b) for a in graph for b in nearby.of(a) if a < b and not {a, b} <= grounds]

    def connect(a: int, b: int, firmness: float) -> None:
        if firmness:
            graph[a][b] = firmness
            graph[b][a] = firmness

    def measure(a: int, b: int, gap: float) -> float:
        size = min(boxes[a].size, boxes[b].size)
        return _firmness(soups[a], soups[b], size, gap) if size else 0.0

    for a, b in pairs:
        if a not in known or b not in known:
            connect(a, b, measure(a, b, CLEARANCE))
    for part, carrier in known.items():
        connect(part, carrier, 1.0)

    pieces = components(graph, graph.keys() - grounds)
    lowest = min((boxes[part].bottom for part in graph.keys() - grounds), default=0.0)
    piece_of = {}
    resting = set()
    for index, piece in enumerate(pieces):
        piece_of.update(dict.fromkeys(piece, index))
        is_held = any(grounds.intersection(graph[part]) for part in piece)
        is_low = any(boxes[part].bottom - lowest < SAME_LEVEL * boxes[part].size for part in piece)
        if is_held or (is_low and len(piece) > 1):  # Several parts that stand are a model.
            resting.update(piece)
    for a, b in pairs:
        if grounds.isdisjoint((a, b)) and piece_of[a] != piece_of[b] and not {a, b} <= resting:
            connect(a, b, _LOOSE_FIRMNESS * measure(a, b, LOOSE_GAP))
    return graph


def components(graph: Graph, parts: Iterable[int]) -> list[list[int]]:
    """Return the connected components that some parts form among themselves."""
    unseen = set(parts)
    found = []
    for start in sorted(unseen):
        if start not in unseen:
            continue
        unseen.remove(start)
        component = [start]
        for part in component:
            neighbors = sorted(unseen.intersection(graph[part]))
            unseen.difference_update(neighbors)
            component += neighbors
        found.append(component)
    return found


def _firmness(a: TriangleSoup, b: TriangleSoup, size: float, gap: float) -> float:
    """Return the area of a contact as a share of a firm one, where close places count most.

    Args:
        size: The smaller part's size.
        gap: The widest gap that counts, as a share of `size`.
    """
    reach = gap * size
    touches = find_touches(a, b, reach, _SPACING * size)
    closeness = 1 - touches.gaps / reach
    area = float(closeness @ closeness) * _SPACING**2
    # Of two broad contacts, one without any gap is the firmer: a panel is glued, a door is not.
    return min(area / _FIRM_AREA, math.sqrt(closeness.max(initial=0)))
