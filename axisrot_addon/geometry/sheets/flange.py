"""Which part of a mesh a bend takes: the section that the line lies on, and all attached beyond it.

Points are in a `BendFrame`. The plane of run 0 cuts a mesh in *sections*, such as the two walls of
a channel. The line chooses among them. What is attached beyond the chosen ones is the *flange*,
even where it comes back through the plane, as a hem does. A *part* is a connected piece of a mesh.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, box_diagonal, lengths
from ..welding import connected_components, group_keys, weld
from .bend import ALONG, HEIGHT, RUN, Bend

# A share of the mesh's diagonal: a line placed by hand may be this far off, and still be on it.
NEAR_MISS = 1e-3

# A line may lie this share of a mesh's length before it, as before the first letter of a text.
_MAX_LEAD = 0.25

# A wall that meets the line's wall at a corner, as in a tray, is seen from its edge. Its section
# is higher than sheets of one part differ in thickness, and steeper than a tab is thick.
_CORNER_WALL_THICKNESSES = 3
_CORNER_WALL_SLOPE = 0.4


class Flange(NamedTuple):
    """What a bend takes of a mesh with n vertices and m edges.

    Attributes:
        bend: The arc that fits the chosen sections.
        heights: (2,) the lowest and highest point of those sections.
        is_moving: (n,) the vertices that the bend takes.
        is_curved: (m,) the edges that pass through the arc. All else that moves is rigid.
    """

    bend: Bend
    heights: Floats
    is_moving: Mask
    is_curved: Mask


def find_flange(
    points: Floats, edges: Ints, triangles: Ints, tolerance: float, fit: Callable[[Floats], Bend]
) -> Flange | None:
    """Return what a bend takes, or `None` if the line misses the mesh.

    Args:
        points: (n, 3) positions in the `BendFrame`.
        edges: (m, 2) vertex indices of all edges that may bend.
        triangles: (t, 3) vertex indices of all faces that may bend.
        tolerance: The run up to which a point still counts as being at the start of the bend.
        fit: Returns the arc for a section with the given (2,) lowest and highest point.
    """
    graph = _CutGraph(points, edges, triangles, tolerance)
    if not graph.is_crossing.any():
        return _loose_flange(graph, fit)

    chosen = _sections_on_line(graph)
    while True:
        heights = np.array([graph.low[chosen, HEIGHT].min(), graph.high[chosen, HEIGHT].max()])
        bend = fit(heights)
        is_start = graph.edges_of(chosen)
        is_curved = graph.spread_through_arc(is_start, bend.allowance)
        # No other section can go along rigidly if the arc reaches it, or the base holds it.
        is_forced = (is_curved | graph.leads_back_to_base(is_start)) & graph.is_crossing
        if not (is_forced & ~is_start).any():
            break
        chosen[graph.section_of_edge[is_forced]] = True

    is_moving = graph.reachable(graph.edges[is_start, 1], ~is_start)
    is_held = graph.reachable(graph.edges[is_start, 0], ~is_start)
    is_moving &= graph.is_beyond | ~is_held
    is_loose = _loose_followers(graph, is_moving)
    is_curved |= is_loose[graph.edges[:, 0]] & graph.in_arc(bend.allowance)
    return graph.flange(bend, heights, is_moving | is_loose, is_curved)


class _CutGraph:
    """A mesh's edges and its triangles' sides as a graph, with the sections of the plane.

    Vertices that an importer has split are one node, which has the index of one of them.

    Attributes:
        edges: (e, 2) nodes, each pair once, and the one with the lower run first.
        is_used: (n,) the vertices that are nodes.
        near: The distance within which things that were placed by hand meet.
        is_beyond: (n,) the nodes beyond the plane.
        is_crossing: (e,) the edges that pass through the plane, or start on it.
        part: (n,) a label for each node's part.
        section_of_edge: (e,) the section of each crossing edge.
        low, high: (s, 3) corners of the box around each section.
    """

    def __init__(self, points: Floats, edges: Ints, triangles: Ints, tolerance: float) -> None:
        self.points = points
        self.tolerance = tolerance
        sides = triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
        self._node_of_vertex = _join_seams(points, edges, sides)
        pairs = self._node_of_vertex[np.concatenate([edges, sides])]
        _, rows, edge_of_pair = group_keys(_edge_keys(pairs, len(points)))
        self._edge_of_given = edge_of_pair[: len(edges)]
        self._triangle_edges = edge_of_pair[len(edges) :].reshape(-1, 3)

        runs = points[:, RUN]
        pairs = pairs[rows]
        is_reversed = runs[pairs[:, 0]] > runs[pairs[:, 1]]
        self.edges = np.where(is_reversed[:, None], pairs[:, ::-1], pairs)
        self.is_used = np.bincount(pairs.ravel(), minlength=len(points)) > 0
        self.near = NEAR_MISS * box_diagonal(points[self.is_used])
        self.is_beyond = (runs > tolerance) & self.is_used
        self.is_crossing = self.is_beyond[self.edges[:, 1]] & ~self.is_beyond[self.edges[:, 0]]
        self.part = connected_components(len(points), self.edges)

        labels = connected_components(len(self.edges), self._triangle_links(self.is_crossing))
        _, _, sections = group_keys(labels[self.is_crossing])
        self.section_of_edge = np.zeros(len(self.edges), dtype=int)
        self.section_of_edge[self.is_crossing] = sections
        starts, ends = points[self.edges[self.is_crossing].T]
        fractions = (starts[:, RUN] / (starts - ends)[:, RUN]).clip(0, 1)
        self.low, self.high = _boxes(starts + fractions[:, None] * (ends - starts), sections)

    def edges_of(self, sections: Mask) -> Mask:
        """Return the (e,) crossing edges of some of the (s,) sections."""
        return np.asarray(sections[self.section_of_edge] & self.is_crossing)

    def in_arc(self, allowance: float) -> Mask:
        """Return the (e,) edges that reach into the runs of an arc, at whatever height."""
        starts_in_time = self.points[self.edges[:, 0], RUN] < allowance - self.tolerance
        return np.asarray(self.is_crossing | (starts_in_time & self.is_beyond[self.edges[:, 1]]))

    def spread_through_arc(self, is_start: Mask, allowance: float) -> Mask:
        """Return the (e,) edges that are joined to the given ones within the runs of an arc."""
        # The nodes of this graph are the edges, followed by the vertices.
        edge_count = len(self.edges)
        is_inside = self.is_beyond & (self.points[:, RUN] < allowance - self.tolerance)
        rows, columns = np.nonzero(is_inside[self.edges])
        vertex_links = np.column_stack([rows, edge_count + self.edges[rows, columns]])
        links = np.concatenate([self._triangle_links(self.in_arc(allowance)), vertex_links])
        labels = connected_components(edge_count + len(self.points), links)[:edge_count]
        return np.isin(labels, labels[is_start])

    def reachable(self, seeds: Ints, is_passable: Mask) -> Mask:
        """Return the (n,) nodes that some of the (e,) edges join to any of the seeds."""
        labels = connected_components(len(self.points), self.edges[is_passable])
        return np.isin(labels, labels[seeds])

    def leads_back_to_base(self, is_start: Mask) -> Mask:
        """Return the (e,) edges by which the flange joins the base, as in a closed frame."""
        is_flange = self.reachable(self.edges[is_start, 1], ~self.is_crossing)
        ends_on_flange = is_flange[self.edges[:, 1]]
        is_base = self.reachable(self.edges[is_start, 0], ~ends_on_flange)
        return np.asarray(ends_on_flange & is_base[self.edges[:, 0]])

    def flange(self, bend: Bend, heights: Floats, is_moving: Mask, is_curved: Mask) -> Flange:
        """Convert flags for nodes and edges to a result for the mesh as it was given."""
        moving_vertices = is_moving[self._node_of_vertex]
        return Flange(bend, heights, moving_vertices, is_curved[self._edge_of_given])

    def _triangle_links(self, is_included: Mask) -> Ints:
        """Return the (k, 2) pairs, among some of the (e,) edges, that are sides of one triangle."""
        pairs = self._triangle_edges[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
        return np.asarray(pairs[is_included[pairs[:, 0]] & is_included[pairs[:, 1]]])


def _join_seams(points: Floats, edges: Ints, sides: Ints) -> Ints:
    """Return, for each of (n, 3) points, the one that stands for all that a seam has split.

    A seam is where open rims meet. Where an open sheet meets its own rim, as in the corners of a
    tray, that is a slit and stays open.

    Args:
        edges: (m, 2) vertex indices of the edges.
        sides: (k, 2) vertex indices of the sides of all triangles.
    """
    count = len(points)
    nodes = np.arange(count)
    rim = np.unique(_unshared(sides, count))
    places = nodes.copy()
    places[rim] = rim[weld(points[rim])]
    if np.array_equal(places, nodes):
        return nodes

    islands = connected_components(count, edges)
    joins_islands = np.isin(places, places[islands != islands[places]])
    parts = connected_components(count, places[edges])[places]
    is_open = np.isin(parts, parts[_unshared(places[sides], count)])
    return np.where(joins_islands | ~is_open, places, nodes)


def _unshared(pairs: Ints, count: int) -> Ints:
    """Return those of (k, 2) pairs of indices below `count` that occur once, in either order."""
    _, rows, groups = group_keys(_edge_keys(pairs, count))
    return np.asarray(pairs[rows[np.bincount(groups) == 1]])


def _edge_keys(pairs: Ints, count: int) -> Ints:
    """Return a number for each of (k, 2) pairs of indices below `count`, whatever its order."""
    first, second = pairs.astype(np.int64).T
    return np.asarray(np.minimum(first, second) * count + np.maximum(first, second))


def _boxes(points: Floats, groups: Ints) -> tuple[Floats, Floats]:
    """Return the (g, 3) low and high corners around (n, 3) points in groups numbered from 0."""
    order = np.argsort(groups)
    starts = np.flatnonzero(np.diff(groups[order], prepend=-1))
    return np.minimum.reduceat(points[order], starts), np.maximum.reduceat(points[order], starts)


def _sections_on_line(graph: _CutGraph) -> Mask:
    """Return the (s,) sections nearest to the line, and all that share some height with them.

    Those are tabs side by side, the bore of a pipe, and layers that lie on each other.
    """
    bottoms = graph.low[:, HEIGHT]
    tops = graph.high[:, HEIGHT]
    distances = np.maximum(bottoms, -tops).clip(min=0)
    is_nearest = distances <= distances.min() + graph.near

    parts = np.empty(len(tops), dtype=int)
    parts[graph.section_of_edge[graph.is_crossing]] = graph.part[graph.edges[graph.is_crossing, 0]]
    depths = tops - bottoms
    widths = (graph.high - graph.low)[:, ALONG]
    widest = np.where(is_nearest, widths, -1).argmax()
    is_corner_wall = parts == parts[widest]
    is_corner_wall &= depths > _CORNER_WALL_THICKNESSES * depths[widest] + graph.near
    is_corner_wall &= depths > _CORNER_WALL_SLOPE * widths

    # Layers that touch are as near as rounding leaves them. Any wider gap is meant.
    reach = 2 * graph.tolerance
    is_on_line = distances <= distances[~is_corner_wall].min() + reach
    is_other_part = parts != parts[widest]  # Loose letters need not lie exactly in one plane.
    chosen: Mask = (is_on_line | (is_nearest & is_other_part)) & ~is_corner_wall
    while True:
        overlaps = (bottoms <= tops[chosen].max() + reach) & (tops >= bottoms[chosen].min() - reach)
        overlaps &= ~is_corner_wall
        if np.array_equal(overlaps, chosen):
            return chosen
        chosen = overlaps


def _loose_followers(graph: _CutGraph, is_moving: Mask) -> Mask:
    """Return the (n,) nodes of the parts that lie wholly beyond the plane, and bend along.

    All do, except those beside something that stays, such as another wall, and nearest to it.
    """
    is_behind = graph.is_used & ~graph.is_beyond
    is_loose: Mask = graph.is_beyond & ~np.isin(graph.part, graph.part[is_behind])
    is_anchored = graph.is_beyond & ~is_loose
    if not is_loose.any() or is_moving[is_anchored].all():
        return is_loose

    # Each stretch beyond the plane is stood in for by its box, which reaches back to the plane.
    stretches = connected_components(len(graph.points), graph.edges[~graph.is_crossing])
    _, rows, groups = group_keys(stretches[is_anchored])
    low, high = _boxes(graph.points[is_anchored], groups)
    low[:, RUN] = 0
    stretch_moves = is_moving[is_anchored][rows]

    _, _, loose_parts = group_keys(graph.part[is_loose])
    loose_low, loose_high = _boxes(graph.points[is_loose], loose_parts)
    centers = (loose_low + loose_high) / 2
    nearest = [lengths(center.clip(low, high) - center).argmin() for center in centers]
    is_past_its_end = loose_low[:, RUN] > high[nearest, RUN] + graph.near
    follows = is_loose.copy()
    follows[is_loose] = (stretch_moves[nearest] | is_past_its_end)[loose_parts]
    return follows


def _loose_flange(graph: _CutGraph, fit: Callable[[Floats], Bend]) -> Flange | None:
    """Return the flange for a line in a gap, or just before the mesh: all that lies beyond it.

    The first part beyond the line gives the thickness.
    """
    if not graph.is_beyond.any():
        return None
    runs = graph.points[graph.is_beyond, RUN]
    first_part = graph.part[graph.is_beyond][runs.argmin()]
    first_heights = graph.points[graph.part == first_part, HEIGHT]
    heights = np.array([first_heights.min(), first_heights.max()])
    bend = fit(heights)
    is_in_gap = (graph.is_used & ~graph.is_beyond).any()
    if not is_in_gap and runs.min() > max(bend.allowance, _MAX_LEAD * float(np.ptp(runs))):
        return None
    return graph.flange(bend, heights, graph.is_beyond, graph.in_arc(bend.allowance))
