"""Choosing the edge, the rim or the round wall that a person means.

A `pixel` is (2,), and a `reach` is a radius around it, in pixels. Each candidate has a cost, and
the lowest wins: its distance from the pointer as a share of the reach, plus the penalties below.
"""

import math
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from ..arrays import Floats, closest_on_segments, cross_rows, lengths, normalize
from ..mesh_arrays import MeshInstance
from ..tolerances import SHARP_ANGLE
from .edges import MeshSearch
from .tracing import (
    Feature,
    edge_length,
    trace_flat_region,
    trace_line,
    trace_rim_or_line,
    trace_ring,
    trace_wall,
)
from .visibility import Hit, VisibilityQuery, VisibleEdge

__all__ = ["PICK_RADIUS", "Feature", "Picker"]

PICK_RADIUS = 20  # pixels

# Costs, as shares of the reach.
_AIM_ERROR = 0.2  # Hardly anyone points more exactly, so nearer distances count only half.
_COST_PER_HALVING = 0.1  # For a feature that looks half as long as another.
_WALL_COST = 1.0  # A round wall under the pointer is as good as a sharp edge at the reach.
_SMOOTH_EDGE_COST = 1.2  # A smooth edge is the last resort.
_BLUNT_EDGE_COST = 0.05  # At most, for a sharp edge that bends by less than a right angle.
_END_ON_COST = -0.3  # An edge that is seen end-on is a mere dot, so it needs a bonus.

_END_ON_SINE = 0.05  # Within 3° of the line of sight, an edge is seen end-on.
_LONG_FEATURE = 16  # Reaches, beyond which more length does not count.
_RIM_LENGTH_WEIGHT = 2  # A rim is likelier to be an axis than a line of the same length.

# Tracing is slow, so only the nearest edges are traced.
_MAX_CANDIDATES = 8
_MAX_RING_SEEDS = 3  # sharp ones, and as many smooth ones

_MIN_SUBDIVIDED_EDGES = 3  # A shorter line is a crooked little piece of a subdivided surface.
_CAGE_DISTANCE = 0.25  # How far subdivision may pull a surface from its cage, per diagonal.
_ON_SEGMENT = 1e-9  # The detour that double precision's rounding can make, per edge length.


class Picker(VisibilityQuery):
    """Picks axes from mesh instances. Call `set_view`, and then ask about pixels."""

    def __init__(self, instances: Sequence[MeshInstance]) -> None:
        super().__init__(instances)
        self._searches: dict[int, MeshSearch] = {}  # By the id of an instance.

    def auto(self, pixel: Floats, reach: float) -> Feature | None:
        """Return the likeliest feature: a sharp edge or rim, a round wall, or a smooth edge."""
        patches = self._patches(pixel, reach)
        cost, best = self._best_sharp(self._edges_in(patches, pixel, sharp=True), reach)
        surface = self.face_at(pixel) if cost > _WALL_COST else None
        if surface is not None:
            wall = trace_wall(self._search(surface.instance), surface)
            if wall is not None:
                return wall
            if best is None and surface.instance.cages:
                return self._nearest_cage_feature(surface)

        if cost <= _SMOOTH_EDGE_COST:
            return best
        smooth = self._edges_in(patches, pixel, sharp=False)
        # Neither triangulation's edges nor subdivision's were modeled by anyone.
        seed = self._first_visible(
            seed for seed in smooth if not (seed.edge.is_diagonal or seed.instance.cages)
        )
        if seed is not None and _SMOOTH_EDGE_COST + seed.distance / reach < cost:
            return trace_line(self._search(seed.instance), seed)
        return best

    def sharp_feature(self, pixel: Floats, reach: float) -> Feature | None:
        """Return the likeliest line or rim that has a sharp edge within the reach."""
        sharp = self._edges_in(self._patches(pixel, reach), pixel, sharp=True)
        _, best = self._best_sharp(sharp, reach)
        return best

    def edge(self, pixel: Floats, reach: float) -> Feature | None:
        """Return the straight line of the nearest edge, of whatever kind."""
        sharp, smooth = self.edges(pixel, reach)
        seeds = sorted(sharp + smooth, key=partial(self._edge_cost, reach=reach))
        seed = self._first_visible(seeds)
        return None if seed is None else trace_line(self._search(seed.instance), seed)

    def circle(self, pixel: Floats, reach: float) -> Feature | None:
        """Return the nearest ring or arc of edges, sharp or not, or else a round wall."""
        sharp, smooth = self.edges(pixel, reach)
        seeds = sharp[:_MAX_RING_SEEDS] + smooth[:_MAX_RING_SEEDS]
        diagonal_penalty = reach * _AIM_ERROR
        seeds.sort(key=lambda seed: seed.distance + diagonal_penalty * seed.edge.is_diagonal)
        for seed in seeds:
            if self.is_visible(seed.instance, seed.point):
                ring = trace_ring(self._search(seed.instance), seed)
                if ring is not None:
                    return ring
        surface = self.face_at(pixel)
        return None if surface is None else trace_wall(self._search(surface.instance), surface)

    def flat_region(self, surface: Hit) -> tuple[Floats, Floats]:
        """Return the (n, 3, 3) triangles of a hit's flat region, and its (m, 2, 3) outline."""
        return trace_flat_region(self._search(surface.instance), surface)

    def _best_sharp(self, seeds: list[VisibleEdge], reach: float) -> tuple[float, Feature | None]:
        """Return the cost and the feature of the best of some sharp edges, or infinity and None."""
        candidates: list[tuple[float, Feature]] = []
        for seed in sorted(seeds, key=partial(self._edge_cost, reach=reach)):
            edge_cost = self._edge_cost(seed, reach)
            cannot_win = any(cost <= edge_cost for cost, _ in candidates)
            if cannot_win or len(candidates) == _MAX_CANDIDATES:
                break
            is_traced = any(_is_part_of(seed, feature) for _, feature in candidates)
            if is_traced or not self.is_visible(seed.instance, seed.point):
                continue

            feature = trace_rim_or_line(self._search(seed.instance), seed)
            length = lengths(feature.segments[:, 1] - feature.segments[:, 0]).sum()
            is_short = length < _MIN_SUBDIVIDED_EDGES * edge_length(seed.edge)
            if seed.instance.cages and feature.is_straight and is_short:
                continue
            weight = 1 if feature.is_straight else _RIM_LENGTH_WEIGHT
            apparent_length = length / self.view.pixel_size(seed.point) * weight
            halvings = max(0, math.log2(_LONG_FEATURE * reach / apparent_length))
            candidates.append((edge_cost + _COST_PER_HALVING * halvings, feature))
        return min(candidates, key=lambda candidate: candidate[0], default=(math.inf, None))

    def _edge_cost(self, seed: VisibleEdge, reach: float) -> float:
        """Return the part of the cost that is known before an edge is traced."""
        distance = seed.distance / reach
        cost = max(distance, (distance + _AIM_ERROR) / 2)

        _, line_of_sight = self.view.ray(self.view.pixels(seed.point))
        start, end = seed.edge.ends
        if lengths(cross_rows(normalize(end - start), line_of_sight)) < _END_ON_SINE:
            cost += _END_ON_COST
        if seed.edge.dihedral_angles > SHARP_ANGLE:
            cost += _BLUNT_EDGE_COST * max(0, math.cos(seed.edge.dihedral_angles))
        return float(cost)

    def _first_visible(self, seeds: Iterable[VisibleEdge]) -> VisibleEdge | None:
        return next((seed for seed in seeds if self.is_visible(seed.instance, seed.point)), None)

    def _nearest_cage_feature(self, surface: Hit) -> Feature | None:
        """Return the sharp line or rim of a cage nearest to a hit on its subdivided form."""

        def distance(points: Floats) -> Floats:
            return lengths(points - surface.point)

        seeds = []  # Their distances are in world units, not in pixels.
        for cage in surface.instance.cages:
            diagonal = float(lengths(cage.matrix[:3, :3] @ np.ptp(cage.shape.box, axis=0)))
            max_distance = _CAGE_DISTANCE * diagonal
            # A long edge can pass close by while both its ends are farther away.
            edges = self._search(cage).edges(distance, 2 * max_distance, min_ends=1).sharp
            points = closest_on_segments(edges.ends[:, 0], edges.ends[:, 1], surface.point)
            distances = distance(points)
            if distances.min(initial=np.inf) <= max_distance:
                row = int(distances.argmin())
                seeds.append(VisibleEdge(cage, edges.select(row), points[row], distances[row]))
        if not seeds:
            return None
        nearest = min(seeds, key=lambda seed: seed.distance)
        return trace_rim_or_line(self._search(nearest.instance), nearest)

    def _search(self, instance: MeshInstance) -> MeshSearch:
        return self._searches.setdefault(id(instance), MeshSearch(instance))


def _is_part_of(seed: VisibleEdge, feature: Feature) -> bool:
    """Tell whether an edge's point is on a feature, so that passing through it is no detour."""
    starts, ends = feature.segments.swapaxes(0, 1)
    detours = lengths(seed.point - starts) + lengths(seed.point - ends) - lengths(ends - starts)
    is_on_segment = bool(detours.min() <= _ON_SEGMENT * edge_length(seed.edge))
    return feature.instance is seed.instance and is_on_segment
