"""The round rims and the long sharp edges of a mesh, found without the add-on's help."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import bmesh
import numpy as np

_SHARP, _STEP = np.radians(40), np.radians(30.5)


class Target(NamedTuple):
    origin: Any
    direction: Any
    pieces: Any  # the ends of each edge


def targets_of(obj: Any, size: float) -> tuple[list[Target], list[Target]]:
    """Rims of half a turn with a radius over 2% of the size, and edges over 15% of it."""
    bm: Any = bmesh.new()
    bm.from_mesh(obj.data)
    bmesh.ops.remove_doubles(bm, verts=bm.verts, dist=1e-6 * size)
    sharp = [edge for edge in bm.edges if edge.is_manifold and edge.calc_face_angle() > _SHARP]
    sharp.sort(key=lambda edge: sorted(map(_place, edge.verts)))  # Releases number them apart.
    rims, lines = [], []
    for points in _chains(dict.fromkeys(sharp)):
        pieces = np.stack([points[:-1], points[1:]], axis=1)
        if rim := _rim(points, pieces, 0.02 * size):
            rims.append(rim)
        else:
            long = pieces[np.linalg.norm(pieces[:, 1] - pieces[:, 0], axis=1) > 0.15 * size]
            lines += [Target(ends.mean(axis=0), ends[1] - ends[0], ends[None]) for ends in long]
    bm.free()
    return rims, lines


def _place(vert: Any) -> Any:
    return vert.co[:]


def _chains(waiting: dict[Any, None]) -> Iterator[Any]:
    """Paths of edges that turn by no more than a step at each vertex."""
    while waiting:
        path = sorted(waiting.popitem()[0].verts, key=_place)
        for _ in range(2):
            while True:
                here, way = path[-1], path[-1].co - path[-2].co
                turns = {
                    edge: way.angle(edge.other_vert(here).co - here.co, 9)
                    for edge in here.link_edges
                    if edge in waiting
                }
                if min(turns.values(), default=9) > _STEP:
                    break
                del waiting[edge := min(turns, key=turns.__getitem__)]
                path.append(edge.other_vert(here))
            path.reverse()
        yield np.array([vert.co[:] for vert in path])


def _rim(points: Any, pieces: Any, least: float) -> Target | None:
    if len(points) < 7:
        return None
    middle = points.mean(axis=0)
    axes = np.linalg.svd(points - middle, full_matrices=False)[2]
    seen = (points - middle) @ axes.T
    x, y = np.linalg.lstsq(2 * seen[:, :2], (seen[:, :2] ** 2).sum(axis=1), rcond=None)[0]
    spokes = seen[:, 0] - x + 1j * (seen[:, 1] - y)
    radius, steps = np.abs(spokes).mean(), np.abs(np.angle(spokes[1:] / spokes[:-1]))
    is_round = np.hypot(np.abs(spokes) - radius, seen[:, 2]).max() < 0.02 * radius
    if is_round and radius > least and steps.sum() > np.pi - 1e-3 and steps.max() <= _STEP:
        return Target(middle + (x, y) @ axes[:2], axes[2], pieces)
    return None
