"""Choosing the part of a model that stays still."""

import math
from collections.abc import Sequence

import numpy as np

from .boxes import SAME_LEVEL, Box, overall_size
from .graph import Graph, components

# A part under this share of the largest one's size is a fitting, such as a screw or a rubber foot.
_FITTING_SIZE = 0.2

# A body with this many limbs is a hub. A link of an arm has two neighbors.
_HUB_LIMBS = 3
_LIMB_SIZE = 0.5  # Of the body's size. A motor or a cover that sticks out is smaller.

# A part with this many times the volume of any other is a body. An arm's links differ by less.
_BODY_VOLUME_RATIO = 3.0

# Copies of one part, mirrored or turned, get boxes that differ by less than this share.
_TWIN_TOLERANCE = 0.04

# So many copies are enough to find their middle, and each costs a search of the model.
_MAX_TWINS = 8

# An open door dips below its frame by up to this share of its height, if the model is tilted.
_FRAME_LEVEL = 0.25

# Furniture beside a base has at least this share of its thickness, which a door has not. And it is
# at least this share of its own length in height, which a link that lies on the floor is not.
_FURNITURE_THICKNESS = 0.5
_FURNITURE_HEIGHT = 0.5


def choose_base(candidates: Sequence[int], graph: Graph, boxes: Sequence[Box]) -> int:
    """Return the base among the parts of one model: its body, or else the part that it stands on.

    A cabinet, a car, a hand and a four-legged robot have a body. An arm and a laptop have none.
    """
    largest_size = max(boxes[part].size for part in candidates)
    parts = [part for part in candidates if boxes[part].size >= _FITTING_SIZE * largest_size]
    bulkiest = max(parts, key=lambda part: (boxes[part].volume, boxes[part].size))
    if _count_limbs(bulkiest, candidates, set(parts), graph, boxes) >= _HUB_LIMBS:
        if _stands(bulkiest, candidates, boxes):
            return bulkiest
        return _where_twins_meet(bulkiest, parts, candidates, graph, boxes)

    # A plate on its edge is a door, on which nothing stands, unless it is the door's frame.
    stable = [part for part in parts if not boxes[part].is_upright_plate]
    largest = max(parts, key=lambda part: boxes[part].size)
    if not stable or _is_frame(boxes[largest], [boxes[part] for part in stable]):
        return largest
    rival = max((boxes[part].volume for part in parts if part != bulkiest), default=0)
    if bulkiest in stable and boxes[bulkiest].volume > _BODY_VOLUME_RATIO * rival:
        return bulkiest

    feet = _lowest_among_neighbors(stable, graph, boxes)
    foot = max(feet, key=lambda part: boxes[part].width - boxes[part].bottom)  # Wide, and low.
    has_twin = sum(_are_twins(boxes[part], boxes[foot]) for part in feet) > 1
    return _where_twins_meet(foot, stable, candidates, graph, boxes) if has_twin else foot


def furniture_beside(base: int, candidates: Sequence[int], boxes: Sequence[Box]) -> list[int]:
    """Return the parts that stand beside a base, on its level, as bodies of their own."""
    body = boxes[base]
    if body.is_plate or not _stands(base, candidates, boxes):
        return []
    found = [base]
    for part in sorted(candidates, key=lambda part: -boxes[part].volume):
        box = boxes[part]
        is_bulky = not box.is_plate and box.thickness >= _FURNITURE_THICKNESS * body.thickness
        is_upright = box.height >= _FURNITURE_HEIGHT * box.extents[2]
        stands = abs(box.bottom - body.bottom) <= SAME_LEVEL * box.size
        if is_bulky and is_upright and stands:
            is_inside = any(boxes[other].contains(box.center) for other in found)
            if not is_inside:
                found.append(part)
    return found[1:]


def _stands(part: int, model: Sequence[int], boxes: Sequence[Box]) -> bool:
    """Tell whether a part is at the bottom of its model, but for short feet."""
    lowest = min(boxes[other].bottom for other in model)
    return boxes[part].bottom - lowest <= _FITTING_SIZE * boxes[part].height


def _where_twins_meet(
    limb: int, bodies: Sequence[int], model: Sequence[int], graph: Graph, boxes: Sequence[Box]
) -> int:
    """Return the one of `bodies` that is most central among a part and its copies.

    Copies are legs or wheels, and the body is where they meet. Without any, it is the part itself.
    """
    twins = [part for part in bodies if _are_twins(boxes[part], boxes[limb])]
    if not set(twins).isdisjoint(graph[limb]):  # They are stacked, or stand in a row.
        return limb
    steps = [_steps_from(twin, set(model), graph) for twin in twins[:_MAX_TWINS]]

    def remoteness(part: int) -> tuple[float, float]:
        return max(each.get(part, math.inf) for each in steps), -boxes[part].volume

    return min(bodies, key=remoteness)


def _is_frame(frame: Box, others: Sequence[Box]) -> bool:
    """Tell whether it is an upright plate that is taller than the others, and stands as low.

    A laptop's screen can be all that, so none of the others may be a plate that lies flat.
    """
    return frame.is_upright_plate and all(
        frame.height > box.height
        and frame.bottom <= box.bottom + _FRAME_LEVEL * box.height
        and not box.is_plate
        for box in others
    )


def _steps_from(start: int, among: set[int], graph: Graph) -> dict[int, int]:
    """Return the number of contacts between a part and each other (breadth-first search)."""
    steps = {start: 0}
    queue = [start]
    for part in queue:
        for other in graph[part]:
            if other in among and other not in steps:
                steps[other] = steps[part] + 1
                queue.append(other)
    return steps


def _count_limbs(
    body: int, model: Sequence[int], large: set[int], graph: Graph, boxes: Sequence[Box]
) -> int:
    """Count the separate pieces that lead away from a part. Covers and fittings do not."""
    outside = [part for part in model if not boxes[body].contains(boxes[part].center)]
    sizes = [overall_size(piece, boxes) for piece in components(graph, outside)]
    limb_count = sum(size >= _LIMB_SIZE * boxes[body].size for size in sizes)
    neighbors = large.intersection(graph[body], outside)
    # Limbs may touch each other, as fingers do. Then they show by being copies of one part.
    copies = [sum(_are_twins(boxes[a], boxes[b]) for b in neighbors) for a in neighbors]
    return max([limb_count, *copies])


def _lowest_among_neighbors(parts: Sequence[int], graph: Graph, boxes: Sequence[Box]) -> list[int]:
    """Return those of some parts that touch none of the others that reaches lower."""
    among = set(parts)
    found = []
    for part in parts:
        bottoms = [boxes[other].bottom for other in among.intersection(graph[part])]
        if boxes[part].bottom <= min(bottoms, default=math.inf) + SAME_LEVEL * boxes[part].size:
            found.append(part)
    return found


def _are_twins(a: Box, b: Box) -> bool:
    return bool(np.abs(a.extents - b.extents).max() <= _TWIN_TOLERANCE * a.size)
