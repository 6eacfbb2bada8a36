"""Choosing the part of a model that stays still."""

import math
from collections.abc import Sequence

import numpy as np

from .boxes import Box
from .graph import Graph, components

# A part under this share of the largest one's size is a fitting, such as a screw or a rubber foot.
_FITTING_SIZE = 0.2

# A body with this many limbs is a hub. A link of an arm has two neighbors.
_HUB_LIMBS = 3

# A part with this many times the volume of any other is a body. An arm's links differ by less.
_BODY_VOLUME_RATIO = 3.0

# Copies of one part, mirrored or turned, differ in size by less than this share.
_TWIN_TOLERANCE = 0.02

# Parts stand on one level if their bottoms differ by less than this share of their size.
_SAME_LEVEL = 0.01

# Furniture beside a base has at least this share of its volume, and of its own length in height.
_FURNITURE_VOLUME = 0.2
_FURNITURE_HEIGHT = 0.5


def choose_base(candidates: Sequence[int], graph: Graph, boxes: Sequence[Box]) -> int:
    """Return the base among the parts of one model: its body, or else the part that it stands on.

    A cabinet, a car, a hand and a four-legged robot have a body. An arm and a laptop have none.
    """
    largest_size = max(boxes[part].size for part in candidates)
    parts = [part for part in candidates if boxes[part].size >= _FITTING_SIZE * largest_size]
    bulkiest = max(parts, key=lambda part: (boxes[part].volume, boxes[part].size))
    if _count_limbs(bulkiest, candidates, set(parts), graph, boxes) >= _HUB_LIMBS:
        return bulkiest

    # A plate on its edge is a door or a frame, and nothing stands on it.
    stable = [part for part in parts if boxes[part].is_level or not boxes[part].is_plate]
    if not stable:
        return max(parts, key=lambda part: boxes[part].size)
    rival = max((boxes[part].volume for part in parts if part != bulkiest), default=0)
    if bulkiest in stable and boxes[bulkiest].volume > _BODY_VOLUME_RATIO * rival:
        return bulkiest

    feet = _lowest_among_neighbors(stable, graph, boxes)
    lowest = min(boxes[part].bottom for part in feet)

    def size_near_ground(part: int) -> float:
        return boxes[part].size - (boxes[part].bottom - lowest)

    foot = max(feet, key=size_near_ground)
    twins = [part for part in feet if _are_twins(boxes[part], boxes[foot])]
    return bulkiest if len(twins) > 1 else foot


def furniture_beside(base: int, candidates: Sequence[int], boxes: Sequence[Box]) -> list[int]:
    """Return the parts that stand beside a base, on its level, as bodies of their own."""
    body = boxes[base]
    if body.is_plate:
        return []
    found = [base]
    for part in sorted(candidates, key=lambda part: -boxes[part].volume):
        box = boxes[part]
        is_bulky = not box.is_plate and box.volume >= _FURNITURE_VOLUME * body.volume
        is_upright = box.height >= _FURNITURE_HEIGHT * box.extents[2]
        stands = abs(box.bottom - body.bottom) <= _SAME_LEVEL * box.size
        if is_bulky and is_upright and stands:
            is_inside = any(boxes[other].contains(box.center) for other in found)
            if not is_inside:
                found.append(part)
    return found[1:]


def _count_limbs(
    body: int, model: Sequence[int], large: set[int], graph: Graph, boxes: Sequence[Box]
) -> int:
    """Count the separate pieces that lead away from a part. Covers and fittings do not."""
    outside = [part for part in model if not boxes[body].contains(boxes[part].center)]
    pieces = components(graph, outside)
    neighbors = large.intersection(graph[body], outside)
    # Limbs may touch each other, as fingers do. Then they show by being copies of one part.
    copies = [sum(_are_twins(boxes[a], boxes[b]) for b in neighbors) for a in neighbors]
    return max([sum(not large.isdisjoint(piece) for piece in pieces), *copies])


def _lowest_among_neighbors(parts: Sequence[int], graph: Graph, boxes: Sequence[Box]) -> list[int]:
    """Return those of some parts that touch none of the others that reaches lower."""
    among = set(parts)
    found = []
    for part in parts:
        bottoms = [boxes[other].bottom for other in among.intersection(graph[part])]
        if boxes[part].bottom <= min(bottoms, default=math.inf) + _SAME_LEVEL * boxes[part].size:
            found.append(part)
    return found


def _are_twins(a: Box, b: Box) -> bool:
    return bool(np.abs(a.extents - b.extents).max() <= _TWIN_TOLERANCE * a.size)
