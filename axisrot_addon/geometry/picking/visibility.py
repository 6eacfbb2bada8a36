"""Finding the faces, edges and points that are seen at the pointer."""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, dot_rows, lengths
from ..mesh_arrays import MeshInstance
from ..view import View
from . import screen
from .edges import Edges, edges_of

# Where there is more than this within reach, it is finer than pixels, and the reach shrinks.
_MOST_SHAPES, _MOST_CHUNKS, _MOST_PIECES, _MOST_TRIES = 24, 96, 800, 200
_LEAST_REACH = 0.2

SNAP_KINDS = ("VERTEX", "EDGE_MIDPOINT", "FACE")
SNAP_RADIUS = 12  # pixels


class Hit(NamedTuple):
    instance: MeshInstance
    element: int  # the triangle or the vertex
    point: Floats


class VisibleEdge(NamedTuple):
    instance: MeshInstance
    edge: Edges  # a single row
    point: Floats  # its point nearest the pointer
    gap: float  # in pixels


class Patch(NamedTuple):
    """The pieces of one shape that are near the pointer, which are all of those within `reach`."""

    instance: MeshInstance
    pieces: Ints
    corners: Floats
    outlines: Floats
    edges: Edges  # Those beyond the reach may look open, for want of their other face.
    reach: float


class VisibilityQuery:
    """Set `view` and `xray` with `look`, then ask about pixels."""

    def __init__(self, instances: Sequence[MeshInstance]) -> None:
        self.instances = instances
        self._view: View | None = None
        self._xray = False
        self._chunk_outlines: dict[int, Floats] = {}

    def set_view(self, view: View, xray: bool) -> None:
        self._xray = xray
        if not view.same_as(self._view):
            self._view, self._chunk_outlines = view, {}
            boxes = np.array([each.shape.box for each in self.instances]).reshape(-1, 2, 3)
            matrices = np.array([each.matrix for each in self.instances]).reshape(-1, 4, 4)
            self._outlines = screen.box_outlines(view, boxes, matrices)

    @property
    def view(self) -> View:
        assert self._view is not None, "Call look() first"
        return self._view

    def face(self, pixel: Floats) -> Hit | None:
        """The nearest triangle on the line of sight."""
        start, direction = self.view.ray(pixel)
        nearest, best = np.inf, None
        for index in screen.within(self._outlines, pixel, 0.5)[0].tolist():
            if best is not None and self._outlines[index, 4] > self.view.in_front(best.point):
                continue
            each = self.instances[index]
            if each.solid:
                pieces = each.shape.primitives_in(self._chunks(index, pixel, 0.5)[0])
                distances = screen.ray_distances(start, direction, each.corners(pieces))
                if distances.min(initial=np.inf) < nearest:
                    nearest = distances.min()
                    best = Hit(each, pieces[distances.argmin()], start + nearest * direction)
        return best

    def point(self, pixel: Floats, reach: float, kinds: Container[str] = SNAP_KINDS) -> Hit | None:
        """The nearest vertex or edge midpoint that is seen, or else a point on an edge or a face.

        `kinds` are named as Blender's snapping names them. The hit's element is the vertex, or -1.
        """
        patches, hits = self.patches(pixel, reach), []
        for patch in patches:
            vertices = np.unique(
                patch.instance.shape.primitives[patch.pieces if "VERTEX" in kinds else []]
            )
            has_middle = ~patch.edges.is_diagonal & ("EDGE_MIDPOINT" in kinds)
            middles = patch.edges.ends[has_middle].mean(axis=1)
            points = np.concatenate([patch.instance.points(vertices), middles])
            for row, gap in self._uncovered(patch, points, pixel, patches):
                vertex = int(vertices[row]) if row < len(vertices) else -1
                hits.append(
                    (self._rank(points[row], gap), Hit(patch.instance, vertex, points[row]))
                )
        if "EDGE" in kinds:
            lines = (seen for each in self._edges_in(patches, pixel) for seen in each)
            hits += [
                ((reach + seen.gap, 0.0), Hit(seen.instance, -1, seen.point))
                for seen in lines
                if not seen.edge.is_diagonal
            ]
        for _, hit in sorted(hits, key=lambda pair: pair[0]):
            if self.is_seen(hit.instance, hit.point):
                return hit
        surface = self.face(pixel) if "FACE" in kinds else None
        return surface and surface._replace(element=-1)

    def edges(self, pixel: Floats, reach: float) -> tuple[list[VisibleEdge], list[VisibleEdge]]:
        """The sharp edges in reach, and the others, each the nearest first.

        A few may be hidden after all: ask `is_seen` before taking one.
        """
        return self._edges_in(self.patches(pixel, reach), pixel)

    def _edges_in(
        self, patches: list[Patch], pixel: Floats
    ) -> tuple[list[VisibleEdge], list[VisibleEdge]]:
        sharp: list[VisibleEdge] = []
        soft: list[VisibleEdge] = []
        for patch in patches:
            for found, edges in ((sharp, patch.edges.sharp), (soft, patch.edges.soft)):
                points = screen.nearest_on_segments(self.view, self.view.cut(edges.ends)[0], pixel)
                for row, gap in self._uncovered(patch, points, pixel, patches):
                    found.append(VisibleEdge(patch.instance, edges.where(row), points[row], gap))
        for found in (sharp, soft):
            found.sort(key=lambda seen: self._rank(seen.point, seen.gap))
        return sharp, soft

    def patches(self, pixel: Floats, reach: float) -> list[Patch]:
        near = screen.within(self._outlines, pixel, reach)[0][:_MOST_SHAPES]
        return [self._patch(index, pixel, reach) for index in near.tolist()]

    def is_seen(self, instance: MeshInstance, point: Floats) -> bool:
        return instance.in_front or not self.is_covered(point)

    def is_covered(self, point: Floats) -> bool:
        if self._xray:
            return False
        pixel = self.view.pixels(point)
        cover = self.face(pixel)
        depth = 0 if cover is None else (point - cover.point) @ self.view.ray(pixel)[1]
        return bool(depth > 0.2 * self.view.pixel_size(point))

    def _rank(self, point: Floats, gap: float) -> tuple[float, float]:
        return round(gap, 2), float(self.view.in_front(point))

    def _chunks(self, index: int, pixel: Floats, reach: float) -> tuple[Ints, Floats]:
        if index not in self._chunk_outlines:
            instance = self.instances[index]
            self._chunk_outlines[index] = screen.box_outlines(
                self.view, instance.shape.chunks[1], instance.matrix
            )
        return screen.within(self._chunk_outlines[index], pixel, reach)

    def _patch(self, index: int, pixel: Floats, reach: float) -> Patch:
        instance, least = self.instances[index], reach * _LEAST_REACH
        chunks, gaps = self._chunks(index, pixel, reach)
        reach = max(least, gaps[_MOST_CHUNKS:].min(initial=reach))
        pieces = instance.shape.primitives_in(chunks[:_MOST_CHUNKS])
        corners = instance.corners(pieces)
        outlines = screen.outlines(self.view, self.view.clip(corners.swapaxes(0, 1)))
        rows, gaps = screen.within(outlines, pixel, reach)
        reach = max(least, gaps[_MOST_PIECES:].min(initial=reach))
        rows = rows[gaps <= reach]
        edges = edges_of(instance, pieces[rows])
        edges = edges.where(self.view.cut(edges.ends)[1])
        return Patch(instance, pieces[rows], corners[rows], outlines[rows], edges, reach)

    def _uncovered(
        self, patch: Patch, points: Floats, pixel: Floats, patches: list[Patch]
    ) -> Iterator[tuple[int, float]]:
        """The row and the gap of the nearest of a patch's points that no patch covers."""
        gaps = lengths(self.view.pixels(points) - pixel)
        rows = np.flatnonzero((gaps <= patch.reach) & (self.view.in_front(points) > -1e-9))
        rows = rows[np.argsort(gaps[rows])[:_MOST_TRIES]]
        for cover in () if self._xray or patch.instance.in_front else patches:
            if cover.instance.solid and len(rows):
                rows = rows[~self._covers(cover, points[rows])]
        return zip(rows[:_MOST_SHAPES].tolist(), gaps[rows].tolist())

    def _covers(self, patch: Patch, points: Floats) -> Mask:
        pixels = self.view.pixels(points)
        (x, y), (left, bottom, right, top, _) = pixels.T[..., None], patch.outlines.T
        rows, pieces = np.nonzero((left <= x) & (x <= right) & (bottom <= y) & (y <= top))
        starts, directions = self.view.ray(pixels)
        depths = dot_rows(points - starts, directions) - 0.2 * self.view.pixel_size(points[0])
        hits = screen.ray_distances(starts[rows], directions[rows], patch.corners[pieces])
        return np.bincount(rows[hits < depths[rows]], minlength=len(points)) > 0
