"""Choosing the edge, the rim or the round wall that a person means."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import (
    Floats,
    Ints,
    area_vectors,
    closest_on_segments,
    cross_rows,
    dot_rows,
    lengths,
    normalize,
)
from ..creases import creases_of
from ..mesh_arrays import MeshInstance
from ..tolerances import FLAT_ANGLE, SHARP_ANGLE
from ..welding import connected_components, unique_points
from .edges import Distance, Edges, Search, longest_sides
from .runs import HALF_TURN, Arc, Segments, longest_arc, size_of, straight_run
from .visibility import Hit, VisibilityQuery, VisibleEdge

PICK_RADIUS = 20  # pixels

# Rivals are compared by their distance from the pointer, plus these shares of the reach.
_AIM = 0.2  # Hardly anyone points more exactly than this.
_PER_HALVING = 0.1  # for a feature that looks half as long as another
_WALL, _SOFT = 1.0, 1.2
_BLUNT, _END_ON = 0.05, -0.3

_LONG = 16  # reaches, beyond which more length does not count
_MOST_RIVALS = 8
_COARSEST_RING = math.radians(75)  # when a circle is asked for: five sides, but not four


class Feature(NamedTuple):
    instance: MeshInstance
    origin: Floats
    direction: Floats
    segments: Floats  # all of it, to draw
    point: Floats  # on the axis, near the pointer
    edges: Ints | None = None  # of a straight one, those of the mesh that were pointed at


class Picker(VisibilityQuery):
    def __init__(self, instances: Sequence[MeshInstance]) -> None:
        super().__init__(instances)
        self._searches: dict[int, Search] = {}

    def auto(self, pixel: Floats, reach: float) -> Feature | None:
        sharp, soft = self.edges(pixel, reach)
        cost, best = self._best_sharp(sharp, reach)
        if cost > _WALL and (surface := self.face(pixel)):
            if wall := self._wall(surface):
                return wall
            if best is None and surface.instance.cages:
                return self._cage_edge(surface)
        drawn = [seen for seen in soft if not (seen.edge.is_diagonal or seen.instance.cages)]
        if (seen := self._first_seen(drawn)) and _SOFT + seen.gap / reach < cost:
            return self._line(seen)
        return best

    def sharp(self, pixel: Floats, reach: float) -> Feature | None:
        """As `auto`, but only what has a sharp edge within reach."""
        return self._best_sharp(self.edges(pixel, reach)[0], reach)[1]

    def edge(self, pixel: Floats, reach: float) -> Feature | None:
        """The straight line of the nearest edge, of whatever kind."""
        seen = self._nearest(pixel, reach)
        return seen and self._line(seen)

    def circle(self, pixel: Floats, reach: float) -> Feature | None:
        """The center line of the nearest ring or arc of edges, sharp or not, or of a round wall."""
        sharp, soft = self.edges(pixel, reach)
        rivals = sorted(
            sharp[:3] + soft[:3], key=lambda s: s.gap + reach * _AIM * s.edge.is_diagonal
        )
        for seen in (each for each in rivals if self.is_seen(each.instance, each.point)):
            arc = self._arc(seen.instance, seen.edge.ends, _COARSEST_RING, sharp=False)
            if arc and len(unique_points(arc.segments.reshape(-1, 3))) > 4:
                return _round(seen.instance, arc)
        surface = self.face(pixel)
        return surface and self._wall(surface)

    def flat(self, surface: Hit) -> tuple[Floats, Floats]:
        """The triangles of the flat stretch that a hit is on, and its outline."""
        own = surface.instance.corners(np.array([surface.element]))
        normal, search = normalize(area_vectors(own))[0], self._search(surface.instance)
        tolerance = 10 * search.noise

        def distance(points: Floats) -> Floats:
            return np.abs(dot_rows(points - surface.point, normal))

        corners = surface.instance.corners(np.unique(search.primitives(distance, tolerance)))
        corners = np.concatenate([own, corners[distance(corners).max(axis=1) <= tolerance]])
        numbers = np.arange(3 * len(corners))
        creases = creases_of(corners.reshape(-1, 3), numbers.reshape(-1, 3))
        links = np.column_stack([numbers, creases.sides[creases.of_side, 0]]) // 3
        joined = connected_components(len(corners), links) == 0
        outline = creases.ends[
            joined[creases.sides[:, 0] // 3] & (creases.dihedral_angles > SHARP_ANGLE)
        ]
        joined[0] = joined.sum() == 1  # It is there twice.
        return corners[joined], corners.reshape(-1, 3)[outline]

    def _best_sharp(self, edges: list[VisibleEdge], reach: float) -> tuple[float, Feature | None]:
        rivals: list[tuple[float, Feature]] = []
        for seen in sorted(edges, key=partial(self._gap_cost, reach=reach)):
            cost = self._gap_cost(seen, reach)
            if len(rivals) == _MOST_RIVALS or any(other <= cost for other, _ in rivals):
                break
            is_known = any(_holds(feature, seen) for _, feature in rivals)
            if is_known or not self.is_seen(seen.instance, seen.point):
                continue
            feature = self._rim_or_line(seen)
            length = lengths(feature.segments[:, 1] - feature.segments[:, 0]).sum()
            if (
                seen.instance.cages
                and feature.edges is not None
                and length < 3 * _length(seen.edge)
            ):
                continue  # It is a crooked little piece of a subdivided surface.
            looks = length / self.view.pixel_size(seen.point) * (1 + (feature.edges is None))
            rivals.append((cost + _PER_HALVING * max(0, math.log2(_LONG * reach / looks)), feature))
        return min(rivals, key=lambda rival: rival[0], default=(math.inf, None))

    def _gap_cost(self, seen: VisibleEdge, reach: float) -> float:
        gap = seen.gap / reach
        sight = self.view.ray(self.view.pixels(seen.point))[1]
        is_end_on = (
            lengths(cross_rows(normalize(seen.edge.ends[1] - seen.edge.ends[0]), sight)) < 0.05
        )
        blunt = max(0, math.cos(seen.edge.dihedral_angles)) * (
            seen.edge.dihedral_angles > SHARP_ANGLE
        )
        return float(max(gap, (gap + _AIM) / 2) + _END_ON * is_end_on + _BLUNT * blunt)

    def _nearest(self, pixel: Floats, reach: float) -> VisibleEdge | None:
        sharp, soft = self.edges(pixel, reach)
        return self._first_seen(sorted(sharp + soft, key=partial(self._gap_cost, reach=reach)))

    def _first_seen(self, edges: Iterable[VisibleEdge]) -> VisibleEdge | None:
        return next((seen for seen in edges if self.is_seen(seen.instance, seen.point)), None)

    def _rim_or_line(self, seen: VisibleEdge) -> Feature:
        arc = self._arc(seen.instance, seen.edge.ends, SHARP_ANGLE, sharp=True)
        if arc is None or arc.span < HALF_TURN:
            line = self._line(seen)
            if lengths(line.direction) < 1.01 * _length(seen.edge):
                return line
            arc = self._arc(seen.instance, line.segments[0], SHARP_ANGLE, sharp=True, pieced=True)
            if arc is None or arc.span < HALF_TURN:
                return line
        return _round(seen.instance, arc)

    def _line(self, seen: VisibleEdge) -> Feature:
        search = self._search(seen.instance)
        segments = _segments(search, bool(seen.edge.dihedral_angles > SHARP_ANGLE), seen.point)
        start, end = run = straight_run(seen.edge.ends, segments, search.noise)
        return Feature(
            seen.instance, (start + end) / 2, end - start, run[None], seen.point, seen.edge.indices
        )

    def _arc(
        self, instance: MeshInstance, seed: Floats, step: float, sharp: bool, pieced: bool = False
    ) -> Arc | None:
        search = self._search(instance)
        return longest_arc(seed, _segments(search, sharp), step, search.noise, pieced)

    def _wall(self, surface: Hit) -> Feature | None:
        """A cylinder, however its ends are cut, or else a shape that is made of rings."""
        instance, search = surface.instance, self._search(surface.instance)
        corners = instance.corners(np.array([surface.element]))[0]
        sides = search.edges(
            lambda at: lengths(at[..., None, :] - corners).min(axis=-1), search.noise
        )
        gentle = sides.ends[
            (sides.dihedral_angles > FLAT_ANGLE) & (sides.dihedral_angles <= SHARP_ANGLE)
        ]
        if not len(gentle):
            return None
        arcs: list[Arc | None] = []
        for start, end in gentle:
            way = normalize(end - start)
            seed = longest_sides(corners[None] - np.outer((corners - surface.point) @ way, way))[0]
            arc = longest_arc(
                seed, partial(search.section, surface.point, way), SHARP_ANGLE, search.noise
            )
            arcs.append(arc)
            # A short one may be only a piece of a ring's tube.
            if arc and arc.span >= HALF_TURN and lengths(end - start) > 2 * arc.circle.radius:
                return _round(instance, arc)
        if not instance.cages:
            arcs += [self._arc(instance, seed, SHARP_ANGLE, sharp=False) for seed in sides.ends]
        ring = max(filter(None, arcs), key=size_of, default=None)
        return _round(instance, ring) if ring and ring.span >= HALF_TURN else None

    def _cage_edge(self, surface: Hit) -> Feature | None:
        """The sharp edge of the cage that is nearest to a point on its subdivided form."""
        found = []
        for cage in surface.instance.cages:
            reach = float(lengths(cage.matrix[:3, :3] @ np.ptp(cage.shape.box, axis=0))) / 4
            edges = self._search(cage).edges(lambda at: lengths(at - surface.point), 2 * reach, 1)
            edges = edges.sharp
            points = closest_on_segments(edges.ends[:, 0], edges.ends[:, 1], surface.point)
            gaps = lengths(points - surface.point)
            if gaps.min(initial=np.inf) <= reach:
                row = int(gaps.argmin())
                found.append(VisibleEdge(cage, edges.where(row), points[row], gaps[row]))
        return self._rim_or_line(min(found, key=lambda seen: seen.gap)) if found else None

    def _search(self, instance: MeshInstance) -> Search:
        return self._searches.setdefault(id(instance), Search(instance))


def _segments(search: Search, sharp: bool, around: Floats | None = None) -> Segments:
    def segments(distance: Distance, reach: float, ends: int) -> Floats:
        edges = search.edges(distance, reach, ends, around)
        return (edges.sharp if sharp else edges).ends

    return segments


def _round(instance: MeshInstance, arc: Arc) -> Feature:
    return Feature(instance, arc.circle.center, arc.circle.normal, arc.segments, arc.circle.center)


def _length(edge: Edges) -> float:
    return float(lengths(edge.ends[1] - edge.ends[0]))


def _holds(feature: Feature, seen: VisibleEdge) -> bool:
    """Whether an edge is a piece of a feature."""
    starts, ends = feature.segments.swapaxes(0, 1)
    detours = lengths(seen.point - starts) + lengths(seen.point - ends) - lengths(ends - starts)
    return feature.instance is seen.instance and bool(detours.min() <= 1e-9 * _length(seen.edge))
