"""Finding the face, edge or point that is seen under the pointer."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, dots, lengths, units
from .shape import Placed
from .view import View

# Where there is more than this within reach, it is finer than pixels. The nearest is searched.
_MOST_SHAPES, _MOST_CHUNKS, _MOST_TRIES = 24, 32, 10

_CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))


class Hit(NamedTuple):
    on: Placed
    element: int  # the triangle, the edge or the vertex
    point: Floats


class _Candidates(NamedTuple):
    on: Placed
    elements: Ints
    points: Floats


class Picker:
    """Set `view` and `xray` with `look`, then ask about pixels."""

    def __init__(self, placings: Sequence[Placed]) -> None:
        self._placings = placings
        self._view: View | None = None
        self._xray = False
        self._chunk_outlines: dict[int, Floats] = {}

    def look(self, view: View, xray: bool) -> None:
        self._xray = xray
        if not view.same_as(self._view):
            self._view, self._chunk_outlines = view, {}
            boxes = np.array([each.shape.box for each in self._placings]).reshape(-1, 2, 3)
            matrices = np.array([each.matrix for each in self._placings]).reshape(-1, 4, 4)
            self._outlines = _outlines(view, boxes, matrices)

    @property
    def view(self) -> View:
        assert self._view is not None, "Call look() first"
        return self._view

    def face(self, pixel: Floats) -> Hit | None:
        """The nearest triangle on the line of sight."""
        start, direction = self.view.ray(pixel)
        nearest, best = np.inf, None
        for index in _within(self._outlines, pixel, 0.5).tolist():
            if best is not None and self._outlines[index, 4] > self.view.in_front(best.point):
                continue
            each = self._placings[index]
            if each.solid:
                triangles = each.shape.split(self._chunks(index, pixel, 0.5))[0]
                corners = each.points(each.shape.triangles[triangles])
                distances = _ray_distances(start, direction, corners)
                if distances.min(initial=np.inf) < nearest:
                    nearest = distances.min()
                    best = Hit(each, triangles[distances.argmin()], start + nearest * direction)
        return best

    def edge(self, pixel: Floats, reach: float) -> Hit | None:
        """The nearest edge within reach that is seen, and its point nearest the pixel."""
        candidates = []
        for each, edges, _ in self._nearby(pixel, reach):
            segments, kept = self.view.cut(each.points(each.shape.edges[edges]))
            proper = (segments[:, 0] != segments[:, 1]).any(axis=1)
            points = _nearest_on_segments(self.view, segments[proper], pixel)
            candidates.append(_Candidates(each, edges[kept[proper]], points))
        return self._nearest_seen(candidates, pixel, reach)

    def point(self, pixel: Floats, reach: float) -> Hit | None:
        """The nearest vertex or edge midpoint that is seen, or else a point on the surface.

        The hit's element is the vertex, or -1.
        """
        candidates = []
        for each, edges, loose in self._nearby(pixel, reach):
            ends = each.shape.edges[edges]
            vertices = np.union1d(ends, loose)
            candidates.append(_Candidates(each, vertices, each.points(vertices)))
            midpoints = each.points(ends).mean(axis=1)
            candidates.append(_Candidates(each, np.full(len(edges), -1), midpoints))
        if snapped := self._nearest_seen(candidates, pixel, reach):
            return snapped
        surface = self.face(pixel)
        return surface and surface._replace(element=-1)

    def _chunks(self, index: int, pixel: Floats, reach: float) -> Ints:
        if index not in self._chunk_outlines:
            each = self._placings[index]
            self._chunk_outlines[index] = _outlines(self.view, each.shape.chunks[1], each.matrix)
        return _within(self._chunk_outlines[index], pixel, reach)

    def _nearby(self, pixel: Floats, reach: float) -> Iterator[tuple[Placed, Ints, Ints]]:
        """Each shape near a pixel, with its edges and loose vertices there."""
        for index in _within(self._outlines, pixel, reach)[:_MOST_SHAPES].tolist():
            each = self._placings[index]
            _, edges, loose = each.shape.split(self._chunks(index, pixel, reach)[:_MOST_CHUNKS])
            yield each, np.unique(edges), loose

    def _nearest_seen(self, groups: list[_Candidates], pixel: Floats, reach: float) -> Hit | None:
        if not groups:
            return None
        owners = np.concatenate([np.full(len(each.points), i) for i, each in enumerate(groups)])
        elements = np.concatenate([each.elements for each in groups])
        points = np.concatenate([each.points for each in groups])
        gaps, depths = lengths(self.view.pixels(points) - pixel), self.view.in_front(points)
        near = np.flatnonzero((gaps <= reach) & (depths > -1e-9))
        near = near[np.lexsort((depths[near], gaps[near].round(2)))]

        def tries() -> Iterator[int]:
            yield from near[:_MOST_TRIES]
            # All hidden: leave out whatever else lies behind the surface under the pointer.
            rest = near[_MOST_TRIES:]
            if len(rest) and (surface := self.face(pixel)):
                rest = rest[self._heights(surface, points[rest]) > -0.5]
            yield from rest[:_MOST_TRIES]

        for row in tries():
            hit = Hit(groups[owners[row]].on, int(elements[row]), points[row])
            if self._is_seen(hit):
                return hit
        return None

    def _heights(self, surface: Hit, points: Floats) -> Floats:
        """How many pixels' lengths points are before the plane of a triangle."""
        a, b, c = surface.on.points(surface.on.shape.triangles[surface.element])
        normal = units(np.cross(b - a, c - a))
        toward_viewer = -np.sign(normal @ self.view.ray(self.view.pixels(surface.point))[1])
        return dots(points - a, toward_viewer * normal) / self.view.pixel_size(surface.point)

    def _is_seen(self, hit: Hit) -> bool:
        if self._xray or hit.on.in_front:
            return True
        pixel = self.view.pixels(hit.point)
        cover = self.face(pixel)
        depth = 0 if cover is None else (hit.point - cover.point) @ self.view.ray(pixel)[1]
        return bool(depth <= 0.2 * self.view.pixel_size(hit.point))


def _outlines(view: View, boxes: Floats, matrices: Floats) -> Floats:
    """For each box, its rectangle on the screen (left, bottom, right, top) and its least depth."""
    corners = np.ones((8, len(boxes), 4))
    corners[..., :3] = boxes[:, _CORNERS, np.arange(3)].swapaxes(0, 1)
    clip = np.einsum("...ij,...j->...i", view.matrix @ matrices, corners)
    pixels, depths = view.clip_to_pixels(clip), clip[..., 2] + clip[..., 3]
    outlines = np.column_stack([pixels.min(axis=0), pixels.max(axis=0), depths.min(axis=0)])
    # A box that reaches behind the viewer has no bounded picture. Unless it is wholly off to
    # one side, it may be anywhere.
    outlines[outlines[:, 4] <= 0, :4] = -np.inf, -np.inf, np.inf, np.inf
    aside = (clip[..., :2] > clip[..., 3:]).all(axis=0) | (clip[..., :2] < -clip[..., 3:]).all(
        axis=0
    )
    outlines[aside.any(axis=1) | (depths <= 0).all(axis=0), :4] = np.inf
    return outlines


def _within(outlines: Floats, pixel: Floats, reach: float) -> Ints:
    """The rectangles within reach of a pixel, the nearest and frontmost first."""
    (x, y), (left, bottom, right, top, depths) = pixel, outlines.T
    gaps = np.maximum(np.maximum(left - x, x - right), np.maximum(bottom - y, y - top)).clip(0)
    near = np.flatnonzero(gaps <= reach)
    return near[np.lexsort((np.abs(depths[near]), gaps[near]))]


def _ray_distances(start: Floats, direction: Floats, triangles: Floats) -> Floats:
    """How far along a ray each triangle is, or infinity if it is missed."""
    a, b, c = triangles.swapaxes(0, 1)
    first, second, offset = b - a, c - a, start - a
    normals, swept = np.cross(first, second), np.cross(offset, direction)
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = -1 / dots(normals, direction)
        u, v = dots(second, swept) * scale, -dots(first, swept) * scale
        distances = dots(offset, normals) * scale
        inside = (np.minimum(u, v) >= -1e-9) & (u + v <= 1 + 1e-9) & (distances > 0)
    return np.where(inside, distances, np.inf)


def _nearest_on_segments(view: View, segments: Floats, pixel: Floats) -> Floats:
    clip = view.clip(segments)
    start, end = view.clip_to_pixels(clip).swapaxes(0, 1)
    span = np.maximum(dots(end - start, end - start), 1e-12)
    # Staying off the very ends keeps a hidden edge from showing at a vertex that is seen.
    margin = np.minimum(0.5, 2 / np.sqrt(span))
    seen = np.clip(dots(pixel - start, end - start) / span, margin, 1 - margin)
    share = seen * clip[:, 0, 3] / (seen * clip[:, 0, 3] + (1 - seen) * clip[:, 1, 3])
    points: Floats = segments[:, 0] + share[:, None] * (segments[:, 1] - segments[:, 0])
    return points
