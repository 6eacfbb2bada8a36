"""Extending one edge or face to its whole line, rim, round wall or flat region."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, area_vectors, dot_rows, lengths, normalize
from ..creases import creases_of
from ..mesh_arrays import MeshInstance
from ..tolerances import FLAT_ANGLE, SHARP_ANGLE
from ..welding import connected_components, unique_points
from .edges import DistanceField, Edges, MeshSearch, longest_sides
from .runs import (
    HALF_TURN,
    Arc,
    SegmentQuery,
    arc_rank,
    distances_to_nearest,
    longest_arc,
    straight_run,
)
from .visibility import Hit, VisibleEdge

_MAX_RING_STEP = math.radians(75)  # When a circle is asked for: five sides, but not four.
_MIN_RING_VERTICES = 5  # Any three points lie on a circle, and so do a rectangle's four.
_SINGLE_EDGE_RATIO = 1.01  # A line that is no longer than this many of its edge is just that edge.
_PLANE_NOISES = 10  # A plane through one triangle magnifies the rounding of its corners.


class Feature(NamedTuple):
    """A straight line, or the center line of something round, that can serve as an axis."""

    instance: MeshInstance
    origin: Floats  # (3,) the line's midpoint, or the circle's center
    direction: Floats  # (3,) with either sign: as long as the line, or the circle's unit normal
    segments: Floats  # (n, 2, 3) all of it, to draw
    point: Floats  # (3,) on the axis, near the pointer
    edges: Ints | None = None  # (2,) of a straight one, the mesh's edges that were pointed at

    @property
    def is_straight(self) -> bool:
        return self.edges is not None


def edge_length(edge: Edges) -> float:
    """Return the length of a single edge."""
    return float(lengths(edge.ends[1] - edge.ends[0]))


def trace_line(search: MeshSearch, seed: VisibleEdge) -> Feature:
    """Return the whole straight line of an edge. A sharp one goes on only along sharp edges."""
    is_sharp = bool(seed.edge.dihedral_angles > SHARP_ANGLE)
    query = _edge_query(search, only_sharp=is_sharp, around=seed.point)
    run = straight_run(seed.edge.ends, query, search.noise)
    start, end = run
    midpoint = (start + end) / 2
    return Feature(seed.instance, midpoint, end - start, run[None], seed.point, seed.edge.indices)


def trace_rim_or_line(search: MeshSearch, seed: VisibleEdge) -> Feature:
    """Return the rim of half a turn or more that a sharp edge is on, or else its straight line."""
    query = _edge_query(search, only_sharp=True)
    arc = longest_arc(seed.edge.ends, query, SHARP_ANGLE, search.noise)
    if arc and arc.span >= HALF_TURN:
        return _round_feature(seed.instance, arc)

    line = trace_line(search, seed)
    if lengths(line.direction) < _SINGLE_EDGE_RATIO * edge_length(seed.edge):
        return line
    # A line of several edges may itself be one side of a rim.
    arc = longest_arc(line.segments[0], query, SHARP_ANGLE, search.noise, split_sides=True)
    if arc and arc.span >= HALF_TURN:
        return _round_feature(seed.instance, arc)
    return line


def trace_ring(search: MeshSearch, seed: VisibleEdge) -> Feature | None:
    """Return the ring or arc that an edge is on, however smooth, short or coarse it is."""
    query = _edge_query(search, only_sharp=False)
    arc = longest_arc(seed.edge.ends, query, _MAX_RING_STEP, search.noise)
    if arc and len(unique_points(arc.segments.reshape(-1, 3))) >= _MIN_RING_VERTICES:
        return _round_feature(seed.instance, arc)
    return None


def trace_wall(search: MeshSearch, surface: Hit) -> Feature | None:
    """Return the cylinder that a hit is on, however its ends are cut, or else a shape of rings."""
    instance = surface.instance
    corners = instance.corners(np.array([surface.element]))[0]
    sides = search.edges(partial(distances_to_nearest, corners), search.noise)
    is_curved = (sides.dihedral_angles > FLAT_ANGLE) & (sides.dihedral_angles <= SHARP_ANGLE)
    if not is_curved.any():
        return None

    # A cylinder's wall bends along lines that are parallel to its axis.
    arcs: list[Arc | None] = []
    for start, end in sides.ends[is_curved]:
        arc = _cross_section_arc(search, corners, surface.point, normalize(end - start))
        arcs.append(arc)
        # A wall that is shorter than its diameter may be only a piece of a torus's tube.
        if arc and arc.span >= HALF_TURN and lengths(end - start) > 2 * arc.circle.radius:
            return _round_feature(instance, arc)

    if not instance.cages:
        query = _edge_query(search, only_sharp=False)
        arcs += [longest_arc(seed, query, SHARP_ANGLE, search.noise) for seed in sides.ends]
    best = max(filter(None, arcs), key=arc_rank, default=None)
    return _round_feature(instance, best) if best and best.span >= HALF_TURN else None


def trace_flat_region(search: MeshSearch, surface: Hit) -> tuple[Floats, Floats]:
    """Return the (n, 3, 3) coplanar triangles joined to a hit's, and their (m, 2, 3) outline."""
    hit_triangle = surface.instance.corners(np.array([surface.element]))
    normal = normalize(area_vectors(hit_triangle))[0]
    tolerance = _PLANE_NOISES * search.noise

    def distance(points: Floats) -> Floats:
        return np.abs(dot_rows(points - surface.point, normal))

    nearby = surface.instance.corners(np.unique(search.primitives(distance, tolerance)))
    coplanar = nearby[distance(nearby).max(axis=1) <= tolerance]
    triangles = np.concatenate([hit_triangle, coplanar])
    points = triangles.reshape(-1, 3)

    # Side k belongs to triangle k // 3. Link each to the first side that lies on the same edge.
    sides = np.arange(len(points))
    creases = creases_of(points, sides.reshape(-1, 3))
    links = np.column_stack([sides, creases.sides[creases.edge_of_side, 0]]) // 3
    is_joined = connected_components(len(triangles), links) == 0

    is_outline = is_joined[creases.sides[:, 0] // 3] & (creases.dihedral_angles > SHARP_ANGLE)
    is_joined[0] = is_joined.sum() == 1  # The hit's triangle is normally there a second time.
    return triangles[is_joined], points[creases.ends[is_outline]]


def _cross_section_arc(
    search: MeshSearch, triangle: Floats, point: Floats, direction: Floats
) -> Arc | None:
    """Return the arc that a (3, 3) triangle is a side of, in a section across a unit direction."""
    heights = (triangle - point) @ direction
    flattened = triangle - np.outer(heights, direction)
    seed = longest_sides(flattened[None])[0]
    query = search.cross_section(point, direction)
    return longest_arc(seed, query, SHARP_ANGLE, search.noise)


def _edge_query(search: MeshSearch, only_sharp: bool, around: Floats | None = None) -> SegmentQuery:
    def query(distance: DistanceField, radius: float, min_ends: int) -> Floats:
        edges = search.edges(distance, radius, min_ends, around)
        return edges.sharp.ends if only_sharp else edges.ends

    return query


def _round_feature(instance: MeshInstance, arc: Arc) -> Feature:
    center, normal, _ = arc.circle
    return Feature(instance, center, normal, arc.segments, point=center)
