"""Hanging each part on the neighbor that carries it."""

import heapq
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..mesh_arrays import TriangleSoup
from .bases import choose_base, furniture_beside
from .boxes import Box, overall_size
from .graph import Graph, NearbyParts, components, contact_graph
from .grounds import Grounds


class PartTree(NamedTuple):
    """What hangs on what. Parts are named by their indices.

    Attributes:
        carriers: For each part that hangs on another, that other part.
        bases: The part that stays still in each model, the largest model's first.
        grounds: The floors and walls.
    """

    carriers: dict[int, int]
    bases: list[int]
    grounds: set[int]


def part_tree(
    soups: Sequence[TriangleSoup],
    base: int | None = None,
    known: Mapping[int, int] | None = None,
    hinged: Collection[int] = (),
    grounds: Collection[int] = (),
) -> PartTree:
    """Find out what hangs on what, among the parts of one or more models.

    Args:
        soups: The parts, each with at least one triangle.
        base: A part that is to stay still, or None to guess.
        known: For some parts, the part that carries them. This comes before any guess.
        hinged: Parts that are known to turn, which makes them unlikely bases.
        grounds: Parts that look like floors or walls in a wider scene than these parts.
    """
    if not soups:
        return PartTree({}, [], set())
    known = {part: carrier for part, carrier in (known or {}).items() if part != base}
    boxes = [Box.around(soup) for soup in soups]
    parts = set(range(len(soups)))
    test = Grounds(NearbyParts(np.array([box.bounds for box in boxes])), boxes.__getitem__)
    plates = {part for part in parts if part in grounds or part in test} - {*hinged, *known}
    graph = contact_graph(soups, boxes, plates, known)
    floors = plates - _base_plates(plates, graph, boxes)

    carriers = {part: carrier for part, carrier in known.items() if carrier in floors}
    bases = []
    models = components(graph, parts - floors)
    for model in sorted(models, key=lambda model: -overall_size(model, boxes)):
        roots = [part for part in model if part in carriers]
        if base in model or not roots:
            free = [part for part in model if part not in known] or model
            still = [part for part in free if part not in hinged] or free
            if base is not None and base in model:
                root = base
            else:
                stands = [part for part in still if part in plates and boxes[part].is_level]
                root = choose_base(stands or still, graph, boxes)
                holder = _holder(root, base, floors, graph, boxes)
                if holder is not None:
                    carriers[root] = holder
            roots += [root, *furniture_beside(root, still, boxes)]
        bases += [root for root in roots if root not in carriers]
        carriers.update(_grow(roots, set(model), graph, boxes, known))
    return PartTree(carriers, bases, floors)


def _base_plates(plates: set[int], graph: Graph, boxes: Sequence[Box]) -> set[int]:
    """Return the plates that are smaller than a model on them, as the foot of an arm is."""
    found = set()
    for model in components(graph, graph.keys() - plates):
        size = overall_size(model, boxes)
        touched = plates & {other for part in model for other in graph[part]}
        found |= {plate for plate in touched if boxes[plate].size < size}
    return found


def _holder(
    root: int, base: int | None, grounds: set[int], graph: Graph, boxes: Sequence[Box]
) -> int | None:
    """Return the floor or wall that a model hangs on: one named as the base, or a door's wall."""
    touched = grounds.intersection(graph[root])
    if base in touched:
        return base
    walls = [ground for ground in sorted(touched) if not boxes[ground].is_level]
    if not boxes[root].is_upright_plate:
        return None
    return max(walls, key=graph[root].__getitem__, default=None)


def _grow(
    roots: Sequence[int],
    model: set[int],
    graph: Graph,
    boxes: Sequence[Box],
    known: Mapping[int, int],
) -> dict[int, int]:
    """Return each part's carrier, in the tree of shortest paths from the roots (Dijkstra).

    A step costs 1 through a firm contact, so two doors that touch both hang on their cabinet.
    It costs more through a graze, so a folded arm does not hang on its own tip. And it costs more
    from a small part to a large one, so a screw does not carry what something else can.
    """
    carriers = {}
    reached = set()
    queue = [(0.0, root, root) for root in sorted(roots)]
    while queue:
        cost, part, carrier = heapq.heappop(queue)
        if part in reached:
            continue
        reached.add(part)
        if carrier != part:
            carriers[part] = carrier
        for other, firmness in graph[part].items():
            if other in model and other not in reached and known.get(other, part) == part:
                growth = boxes[other].size / boxes[part].size if boxes[part].size else 1.0
                heapq.heappush(queue, (cost + max(growth, 1) / firmness**2, other, part))
    for part in (model - reached) & known.keys():
        carriers[part] = known[part]
    return carriers
