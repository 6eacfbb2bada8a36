"""Following a round edge loop, by its shape rather than by its topology.

That way the rim of a cap, a ring of wire and a hole in a triangulated plate all count.
"""

import numpy as np

from .arrays import Floats, Ints, dots, lengths, units
from .shape import Placed

_FEWEST = 5  # A rectangle's four corners are on a circle too.
_STRAY = 0.15  # how far off the circle the next vertex may be, as a share of the step to it


def round_loop(on: Placed, edge: int) -> Ints | None:
    """The vertices, in order, of the longest ring or arc that an edge is part of."""
    first, second = on.shape.edges[edge].tolist()
    best: list[int] = []
    for start, end in ((first, second), (second, first)):
        for third in set(on.shape.neighbors(end).tolist()) - {start, *best}:
            path = _extended(on, _extended(on, [start, end, third])[::-1])
            best = max(best, path, key=len)
    return np.array(best) if len(best) >= _FEWEST else None


def _extended(on: Placed, path: list[int]) -> list[int]:
    visited = set(path)
    while circle := _circle(on.points(np.array([path[0], path[len(path) // 2], path[-1]]))):
        center, normal, radius = circle
        options = on.shape.neighbors(path[-1])
        points, here = on.points(options), on.points(np.array(path[-1]))
        steps = points - here
        heights = dots(points - center, normal)
        across = lengths(np.cross(points - center, normal))
        strays = np.hypot(heights, across - radius) / np.maximum(lengths(steps), 1e-300)
        # It goes on the same way round, and by less than a quarter turn.
        strays[dots(units(steps), units(np.cross(normal, here - center))) < 0.75] = np.inf
        chosen = int(options[strays.argmin()])
        if strays.min() > _STRAY or chosen in visited:
            break
        path.append(chosen)
        visited.add(chosen)
    return path


def _circle(three: Floats) -> tuple[Floats, Floats, float] | None:
    """The center, the normal and the radius of the circle through three points, in order."""
    a, b = three[1] - three[0], three[2] - three[0]
    normal = np.cross(a, b)
    if lengths(normal) <= 1e-4 * lengths(a) * lengths(b):
        return None
    spoke = np.cross(dots(a, a) * b - dots(b, b) * a, normal) / (2 * dots(normal, normal))
    return three[0] + spoke, units(normal), float(lengths(spoke))
