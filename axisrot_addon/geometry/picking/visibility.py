"""Finding the faces, edges and points that are seen at the pointer.

A `pixel` is (2,), counted from the view's lower left. A `reach` is a radius around it, in pixels.
Only an instance's box is looked at until the pointer comes near it, so its mesh may be deferred.
"""

import itertools
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, dot_rows, lengths
from ..mesh_arrays import MeshArrays, MeshInstance
from ..view import View
from . import screen
from .edges import Edges, edges_of

SNAP_KINDS = ("VERTEX", "EDGE_MIDPOINT", "FACE")
SNAP_RADIUS = 12  # pixels

# These bound the time of a query. Where there is more near the pointer, it is finer than pixels,
# and only the nearest is looked at.
_MAX_INSTANCES = 24
_MAX_CHUNKS = 96  # of each instance
_MAX_PRIMITIVES = 800
_MAX_OCCLUSION_TESTS = 200
_OCCLUSION_BATCH = 50  # So many points are tested at once, until there are enough results.
_MAX_RESULTS = 24
_MIN_REACH_SHARE = 0.2  # The reach shrinks with those limits, but not below this share.

# These bound the reading of meshes, which takes about 170 bytes for each vertex.
_HEAVY_VERTICES = 10_000  # A lighter mesh is read in less time than it takes to rule it out.
_SPECK_SIZE = 100  # Pixels. Within such a square, a heavy mesh has a vertex for each pixel.
_MAX_SPECK_VERTICES = 80_000  # Once a query has taken so many in such specks, it takes no more.
_KEPT_VERTICES = 300_000  # So many are kept for later queries,
_KEPT_MESHES = 4  # and at least so many meshes, however large they are.

# The rays that tell whether an instance is hidden: a square grid, in reaches from the pointer.
_PROBE_SPACING = 0.5
_PROBES = _PROBE_SPACING * np.array(list(itertools.product(range(-2, 3), repeat=2)))

_RAY_RADIUS = 0.5  # Pixels. A ray is tried against what comes within its own pixel.
_DEPTH_BIAS = 0.2  # Pixel sizes. Keeps a surface from hiding the points that lie on it.
_NEAR_PLANE_ROUNDING = 1e-9  # A point that was clipped to the near plane is still in front.
_DISTANCE_DECIMALS = 2  # Pixel distances that agree to so many decimals are a tie.

_NO_VERTEX = -1

_Rank = tuple[float, float]  # The distance from the pointer, and then the depth. Less is better.


class Hit(NamedTuple):
    instance: MeshInstance
    element: int  # The triangle from `VisibilityQuery.face`, and the vertex or -1 from `point`.
    point: Floats  # (3,)


class VisibleEdge(NamedTuple):
    instance: MeshInstance
    edge: Edges  # a single row
    point: Floats  # (3,) its point nearest to the pointer
    distance: float  # of that point from the pointer, in pixels


class _Patch(NamedTuple):
    """The primitives of one instance that are within `reach` pixels of the pointer."""

    instance: MeshInstance
    primitives: Ints  # (n,)
    corners: Floats  # (n, 3, 3)
    bounds: Floats  # (n, 5) screen bounds
    edges: Edges  # Those beyond the reach may look open, for want of their other face.
    reach: float


class VisibilityQuery:
    """Tells what is seen of some mesh instances. Call `set_view`, and then ask about pixels."""

    def __init__(self, instances: Sequence[MeshInstance]) -> None:
        self.instances = instances
        self._view: View | None = None
        self._xray = False
        self._chunk_bounds: dict[int, Floats] = {}  # By an instance's index, filled on demand.
        # The meshes in use, the latest last, each with the round in which it was last needed.
        self._last_used: dict[MeshArrays, int] = {}
        self._round = 0

    def set_view(self, view: View, xray: bool) -> None:
        """Look through a view, which is cheap if it is unchanged. In X-ray, nothing is hidden.

        Call it for each move of the pointer, as it also releases the meshes that were left behind.
        """
        self._release_old_meshes()
        self._xray = xray
        if view.same_as(self._view):
            return
        self._view = view
        self._chunk_bounds = {}
        boxes = np.array([instance.shape.box for instance in self.instances]).reshape(-1, 2, 3)
        matrices = np.array([instance.matrix for instance in self.instances]).reshape(-1, 4, 4)
        self._instance_bounds = screen.box_bounds(view, boxes, matrices)

    @property
    def view(self) -> View:
        assert self._view is not None, "Call set_view() first"
        return self._view

    def face_at(self, pixel: Floats) -> Hit | None:
        """Return the nearest triangle under a pixel, by casting a ray."""
        indices, _ = screen.bounds_near(self._instance_bounds, pixel, _RAY_RADIUS)
        return self._cast_ray(pixel, indices.tolist())

    def _cast_ray(self, pixel: Floats, indices: Iterable[int]) -> Hit | None:
        """Return the nearest triangle under a pixel, among the instances with some indices."""
        start, direction = self.view.ray(pixel)
        best: Hit | None = None
        best_distance = np.inf
        for index in indices:
            instance = self.instances[index]
            least_depth = self._instance_bounds[index, screen.DEPTH]
            is_behind_best = best is not None and least_depth > self.view.depths(best.point)
            if is_behind_best or not instance.solid:
                continue
            chunks, _ = self._chunks_near(index, pixel, _RAY_RADIUS)
            primitives = instance.shape.primitives_in(chunks)
            distances = screen.ray_distances(start, direction, instance.corners(primitives))
            if distances.min(initial=np.inf) < best_distance:
                best_distance = distances.min()
                point = start + best_distance * direction
                best = Hit(instance, primitives[distances.argmin()], point)
        return best

    def snap_point(
        self, pixel: Floats, reach: float, kinds: Container[str] = SNAP_KINDS
    ) -> Hit | None:
        """Return the nearest visible vertex or edge midpoint, or else a point on an edge or a face.

        Args:
            kinds: Which of those to take, named as Blender's snapping names them.
        """
        patches = self._patches(pixel, reach)
        candidates = list(self._snap_points(patches, pixel, kinds))
        if "EDGE" in kinds:
            sharp = self._edges_in(patches, pixel, sharp=True)
            smooth = self._edges_in(patches, pixel, sharp=False)
            for visible in sharp + smooth:
                if not visible.edge.is_diagonal:
                    rank = (reach + visible.distance, 0.0)  # After every vertex and midpoint.
                    candidates.append((rank, Hit(visible.instance, _NO_VERTEX, visible.point)))
        for _, hit in sorted(candidates, key=lambda candidate: candidate[0]):
            if self.is_visible(hit.instance, hit.point):
                return hit
        surface = self.face_at(pixel) if "FACE" in kinds else None
        return None if surface is None else surface._replace(element=_NO_VERTEX)

    def edges(self, pixel: Floats, reach: float) -> tuple[list[VisibleEdge], list[VisibleEdge]]:
        """Return the sharp and the smooth edges near a pixel, each list the nearest first.

        A few may be hidden after all: ask `is_visible` before taking one.
        """
        patches = self._patches(pixel, reach)
        sharp = self._edges_in(patches, pixel, sharp=True)
        return sharp, self._edges_in(patches, pixel, sharp=False)

    def is_visible(self, instance: MeshInstance, point: Floats) -> bool:
        """Tell whether a point of an instance is drawn, which it always is with In Front."""
        return instance.in_front or not self.is_covered(point)

    def is_covered(self, point: Floats) -> bool:
        """Tell whether a face is between the viewer and a point."""
        if self._xray:
            return False
        pixel = self.view.pixels(point)
        indices, _ = screen.bounds_near(self._instance_bounds, pixel, _RAY_RADIUS)
        starts_nearer = self._instance_bounds[indices, screen.DEPTH] <= self.view.depths(point)
        occluder = self._cast_ray(pixel, indices[starts_nearer].tolist())
        if occluder is None:
            return False
        _, direction = self.view.ray(pixel)
        depth_behind = (point - occluder.point) @ direction
        return bool(depth_behind > _DEPTH_BIAS * self.view.pixel_size(point))

    def _snap_points(
        self, patches: list[_Patch], pixel: Floats, kinds: Container[str]
    ) -> Iterator[tuple[_Rank, Hit]]:
        """Yield the vertices and edge midpoints that no patch hides, if `kinds` has them."""
        for patch in patches:
            instance = patch.instance
            primitives = patch.primitives if "VERTEX" in kinds else patch.primitives[:0]
            vertices = np.unique(instance.shape.primitives[primitives])
            has_midpoint = ~patch.edges.is_diagonal & ("EDGE_MIDPOINT" in kinds)
            midpoints = patch.edges.ends[has_midpoint].mean(axis=1)
            points = np.concatenate([instance.points(vertices), midpoints])
            for row, distance in self._unoccluded(patch, points, pixel, patches):
                vertex = int(vertices[row]) if row < len(vertices) else _NO_VERTEX
                yield self._rank(points[row], distance), Hit(instance, vertex, points[row])

    def _edges_in(self, patches: list[_Patch], pixel: Floats, sharp: bool) -> list[VisibleEdge]:
        """Return the sharp or else the smooth edges that no patch hides, the nearest first."""
        found = []
        for patch in patches:
            edges = patch.edges.sharp if sharp else patch.edges.smooth
            clipped, _ = self.view.clip_segments(edges.ends)
            points = screen.nearest_on_segments(self.view, clipped, pixel)
            for row, distance in self._unoccluded(patch, points, pixel, patches):
                found.append(VisibleEdge(patch.instance, edges.select(row), points[row], distance))
        return sorted(found, key=lambda visible: self._rank(visible.point, visible.distance))

    def _rank(self, point: Floats, distance: float) -> _Rank:
        return round(distance, _DISTANCE_DECIMALS), float(self.view.depths(point))

    def _chunks_near(self, index: int, pixel: Floats, reach: float) -> tuple[Ints, Floats]:
        """Return an instance's chunks near a pixel, the nearest first, and their distances."""
        instance = self.instances[index]
        if index not in self._chunk_bounds:
            _, boxes = instance.shape.chunks
            self._chunk_bounds[index] = screen.box_bounds(self.view, boxes, instance.matrix)
        self._last_used.pop(instance.shape, None)
        self._last_used[instance.shape] = self._round
        return screen.bounds_near(self._chunk_bounds[index], pixel, reach)

    def _release_old_meshes(self) -> None:
        """Release the least recently used meshes, but none that the last round needed."""
        vertex_count = 0
        for count, (shape, last_round) in enumerate(reversed(list(self._last_used.items()))):
            has_room = count < _KEPT_MESHES or vertex_count < _KEPT_VERTICES
            if has_room or last_round == self._round:
                vertex_count += len(shape.points)
            else:
                shape.release()
                del self._last_used[shape]
        self._round += 1

    def _patches(self, pixel: Floats, reach: float) -> list[_Patch]:
        """Gather what is near a pixel, from the nearest and frontmost instances."""
        indices, _ = screen.bounds_near(self._instance_bounds, pixel, reach)
        taken: list[int] = []
        speck_vertices = 0
        probe_depths = np.full(len(_PROBES), np.inf)
        for index in indices[:_MAX_INSTANCES].tolist():
            vertex_count = self.instances[index].shape.rough_vertex_count
            if vertex_count >= _HEAVY_VERTICES:
                left, bottom, right, top, _ = self._instance_bounds[index]
                is_speck = max(right - left, top - bottom) < _SPECK_SIZE
                if is_speck and speck_vertices >= _MAX_SPECK_VERTICES:
                    continue
                if self._looks_hidden(index, taken, pixel, reach, probe_depths):
                    continue
                speck_vertices += vertex_count if is_speck else 0
            taken.append(index)
        return [self._patch(index, pixel, reach) for index in taken]

    def _looks_hidden(
        self, index: int, occluders: list[int], pixel: Floats, reach: float, probe_depths: Floats
    ) -> bool:
        """Tell whether others cover an instance's box near a pixel, as far as a grid of rays shows.

        Args:
            index, occluders: Indices of instances.
            probe_depths: For each of `_PROBES`, the depth of the nearest face found so far, or
                infinity. It is updated, to save casting the same ray for the next instance.
        """
        if self._xray or self.instances[index].in_front:
            return False
        bounds = self._instance_bounds[index]
        least_depth = bounds[screen.DEPTH]
        probes = pixel + reach * _PROBES
        margin = reach * _PROBE_SPACING  # Even a box between the rays has some around it.
        is_over_box = (probes >= bounds[:2] - margin) & (probes <= bounds[2:4] + margin)
        for row in np.flatnonzero(is_over_box.all(axis=1) & (probe_depths >= least_depth)):
            hit = self._cast_ray(probes[row], occluders)
            if hit is None:
                return False
            # The bias keeps a face that lies flush with the box from hiding it.
            _, direction = self.view.ray(probes[row])
            just_behind = hit.point + direction * _DEPTH_BIAS * self.view.pixel_size(hit.point)
            probe_depths[row] = self.view.depths(just_behind)
            if probe_depths[row] >= least_depth:
                return False
        return True

    def _patch(self, index: int, pixel: Floats, reach: float) -> _Patch:
        """Gather an instance's primitives near a pixel, within less where there are too many."""
        instance = self.instances[index]
        min_reach = reach * _MIN_REACH_SHARE
        chunks, distances = self._chunks_near(index, pixel, reach)
        reach = max(min_reach, distances[_MAX_CHUNKS:].min(initial=reach))

        primitives = instance.shape.primitives_in(chunks[:_MAX_CHUNKS])
        corners = instance.corners(primitives)
        bounds = screen.corner_bounds(self.view, self.view.to_clip_space(corners.swapaxes(0, 1)))
        rows, distances = screen.bounds_near(bounds, pixel, reach)
        reach = max(min_reach, distances[_MAX_PRIMITIVES:].min(initial=reach))
        rows = rows[distances <= reach]

        edges = edges_of(instance, primitives[rows])
        _, in_front = self.view.clip_segments(edges.ends)
        edges = edges.select(in_front)
        if len(chunks) > _MAX_CHUNKS:
            edges = _without_cut_edges(edges, instance.shape, chunks[_MAX_CHUNKS:])
        return _Patch(instance, primitives[rows], corners[rows], bounds[rows], edges, reach)

    def _unoccluded(
        self, patch: _Patch, points: Floats, pixel: Floats, occluders: list[_Patch]
    ) -> Iterator[tuple[int, float]]:
        """Yield the row and pixel distance of the nearest of a patch's (n, 3) unhidden points."""
        distances = lengths(self.view.pixels(points) - pixel)
        is_in_front = self.view.depths(points) > -_NEAR_PLANE_ROUNDING
        rows: Ints = np.flatnonzero((distances <= patch.reach) & is_in_front)
        rows = rows[np.argsort(distances[rows])[:_MAX_OCCLUSION_TESTS]]
        if not (self._xray or patch.instance.in_front):
            rows = self._first_unhidden(points, rows, occluders)
        rows = rows[:_MAX_RESULTS]
        return zip(rows.tolist(), distances[rows].tolist())

    def _first_unhidden(self, points: Floats, rows: Ints, occluders: list[_Patch]) -> Ints:
        """Return those rows of (n, 3) points that no patch hides, or enough of the first ones."""
        unhidden = rows[:0]
        for start in range(0, len(rows), _OCCLUSION_BATCH):
            batch = rows[start : start + _OCCLUSION_BATCH]
            for occluder in occluders:
                if occluder.instance.solid and len(batch):
                    batch = batch[~self._occludes(occluder, points[batch])]
            unhidden = np.concatenate([unhidden, batch])
            if len(unhidden) >= _MAX_RESULTS:
                break
        return unhidden

    def _occludes(self, patch: _Patch, points: Floats) -> Mask:
        """Tell which of (n, 3) points a patch hides."""
        pixels = self.view.pixels(points)
        least_x, least_y = pixels.min(axis=0)
        most_x, most_y = pixels.max(axis=0)
        left, bottom, right, top, _ = patch.bounds.T
        is_near = (left <= most_x) & (least_x <= right) & (bottom <= most_y) & (least_y <= top)
        near = np.flatnonzero(is_near)

        x, y = pixels.T[..., None]
        left, bottom, right, top, _ = np.ascontiguousarray(patch.bounds[near].T)
        rows, columns = np.nonzero((left <= x) & (x <= right) & (bottom <= y) & (y <= top))
        triangles = near[columns]

        starts, directions = self.view.ray(pixels)
        bias = _DEPTH_BIAS * self.view.pixel_size(points[0])
        to_points = dot_rows(points - starts, directions) - bias
        to_triangles = screen.ray_distances(
            starts[rows], directions[rows], patch.corners[triangles]
        )
        hidden = rows[to_triangles < to_points[rows]]
        return np.bincount(hidden, minlength=len(points)) > 0


def _without_cut_edges(edges: Edges, shape: MeshArrays, omitted_chunks: Ints) -> Edges:
    """Drop the edges that look open only because their other face is in an omitted chunk."""
    is_omitted = np.zeros(len(shape.points), dtype=bool)
    is_omitted[shape.primitives.take(shape.primitives_in(omitted_chunks), axis=0)] = True
    is_on_cut = is_omitted[shape.edges[edges.indices[:, 0]]].all(axis=1)
    return edges.select(~(is_on_cut & (edges.dihedral_angles == np.pi)))
