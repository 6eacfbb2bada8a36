"""Finding what an extrusion sweeps: the selection's outline, and the direction of each edge of it.

An edge's direction decides the winding of the faces that are swept from it, and so their normals.
Edges that lie on top of each other, as importers leave them, count as one. Points are in the
mesh's local space.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np
from bmesh.types import BMEdge, BMFace, BMVert

from ...core import AxisRotateError
from ...geometry.arrays import Floats, dot_rows, lengths, normalize
from ...geometry.local_turn import LocalTurn
from ...geometry.tolerances import PARALLEL
from ..access.mesh import meshes
from ..access.mesh.coincident import unique_vertices
from ..access.mesh.topology import edge_in_winding_order
from ..access.mesh_selection import MeshSelection

Node = TypeVar("Node")

# Two unit vectors whose sum is shorter than this are opposite, but for single precision's rounding.
_OPPOSITE_TOLERANCE = 1e-5


class OutlineEdge(NamedTuple):
    """A directed edge to sweep. The new face beside it winds from `start` to `end`."""

    start: BMVert
    end: BMVert
    template: BMFace | None  # The face whose material, shading and UVs the new faces take.

    def reversed(self) -> "OutlineEdge":
        return OutlineEdge(self.end, self.start, self.template)


class Region(NamedTuple):
    """Selected faces that are connected by edges."""

    faces: list[BMFace]
    is_attached: bool  # It borders on other faces: it is their end, not a sheet to thicken.
    sweeps_backward: bool  # It is a sheet that moves against its normal.


class Profile:
    """A mesh's selection, sorted by what a sweep makes of it.

    Attributes:
        axis_verts: The selected vertices on the axis, which stay where they are.
        moving_verts: All other selected vertices.
        regions: The selected faces, which become caps.
        lone_edges: The selected edges without a selected face.
        outline: The regions' borders and the lone edges, which become strips of faces.
            Edges on the axis are left out.
        lone_verts: The moving vertices without a selected edge, which become chains of edges.
    """

    def __init__(self, selection: MeshSelection, nudge: LocalTurn) -> None:
        """Sort a selection, or raise if it cannot be swept. `nudge` is a tiny part of the sweep."""
        self._object_name = selection.obj.name
        self._nudge = nudge
        self._coincident = selection.coincident_edges

        on_axis = nudge.near_axis(meshes.coordinates(selection.verts))
        self.axis_verts = {vert for vert, is_on in zip(selection.verts, on_axis) if is_on}
        self.moving_verts = [vert for vert in selection.verts if vert not in self.axis_verts]

        self.outline: list[OutlineEdge] = []
        self.regions: list[Region] = []
        for faces in _connected_components(selection.faces, self._adjacent_faces):
            self._add_region(faces)
        self.lone_edges = [edge for edge in selection.edges if self._is_lone(edge)]
        self._add_lone_edges()
        self.lone_verts = self._find_lone_verts()
        self._check_axis_crossings()

    def _add_region(self, faces: list[BMFace]) -> None:
        """Add connected faces to the regions, and their border to the outline."""
        border, is_attached = self._border_of(faces)
        if not border:
            raise AxisRotateError(
                f'The selected faces of "{self._object_name}" have no outline to sweep. '
                "Select part of the surface, such as one end"
            )
        for face in faces:
            face.normal_update()
        area_vectors = np.array([(face.normal * face.calc_area()).to_tuple() for face in faces])
        centers = np.array([face.calc_center_median().to_tuple() for face in faces])
        displacements = self._displacements(centers)
        swept_volumes = dot_rows(area_vectors, displacements)

        sweeps_backward = False
        if not is_attached:
            head_on_volume = lengths(area_vectors) @ lengths(displacements)
            if np.abs(swept_volumes).sum() <= PARALLEL * head_on_volume:
                raise AxisRotateError(
                    f'The selected faces of "{self._object_name}" would only slide in their own '
                    "plane. Choose an axis that is not along their normal"
                )
            sweeps_backward = bool(swept_volumes.sum() < 0)
        self.outline += [edge.reversed() for edge in border] if sweeps_backward else border
        self.regions.append(Region(faces, is_attached, sweeps_backward))

    def _border_of(self, faces: list[BMFace]) -> tuple[list[OutlineEdge], bool]:
        """Return a region's border in winding order, and whether other faces lie beyond it."""
        region = set(faces)
        border = []
        is_attached = False
        for face in faces:
            for edge in filter(self._is_off_axis, face.edges):
                faces_at_edge = self._coincident.faces_at(edge)
                outside = [other for other in faces_at_edge if other not in region]
                if len(faces_at_edge) - len(outside) == 1:
                    start, end = edge_in_winding_order(face, edge)
                    border.append(OutlineEdge(start, end, outside[0] if outside else face))
                    is_attached |= bool(outside)
        return border, is_attached

    def _add_lone_edges(self) -> None:
        """Add the lone edges to the outline. One that ends a surface continues its winding."""
        undirected = []
        for edge in filter(self._is_off_axis, self.lone_edges):
            faces_and_edges = self._coincident.sides_at(edge)
            if len(faces_and_edges) == 1:
                face, face_edge = faces_and_edges[0]
                start, end = edge_in_winding_order(face, face_edge)
                # Neighbors whose normals agree run along their shared edge in opposite directions.
                self.outline.append(OutlineEdge(end, start, face))
            else:
                undirected.append(edge)
        for chain in _directed_chains(undirected):
            if self._faces_outward(chain):
                self.outline += chain
            else:
                self.outline += [edge.reversed() for edge in chain]

    def _faces_outward(self, chain: list[OutlineEdge]) -> bool:
        """Tell whether the faces swept from a chain would mostly face away from the axis."""
        starts, ends = _endpoints(chain)
        midpoints = (starts + ends) / 2
        normals = np.cross(ends - starts, self._displacements(midpoints))
        return bool(dot_rows(normals, self._nudge.offsets(midpoints)).sum() >= 0)

    def _find_lone_verts(self) -> list[BMVert]:
        """Return the moving vertices without a selected edge, but none in the place of another."""
        candidates = [
            vert for vert in self.moving_verts if not any(edge.select for edge in vert.link_edges)
        ]
        if not candidates:
            return []
        candidate_set = set(candidates)
        # The first vertex in each place is kept, so those with edges go first.
        with_edges = [vert for vert in self.moving_verts if vert not in candidate_set]
        return [vert for vert in unique_vertices(with_edges + candidates) if vert in candidate_set]

    def _check_axis_crossings(self) -> None:
        """Raise if the axis passes through an outline edge, which would sweep out a bow tie."""
        off_axis = [
            edge for edge in self.outline if self.axis_verts.isdisjoint((edge.start, edge.end))
        ]
        starts, ends = _endpoints(off_axis)
        toward_starts = normalize(self._nudge.offsets(starts))
        toward_ends = normalize(self._nudge.offsets(ends))
        if (lengths(toward_starts + toward_ends) < _OPPOSITE_TOLERANCE).any():
            raise AxisRotateError(
                f'The axis cuts through a selected edge of "{self._object_name}". '
                "Select only what is on one side of it, or add a vertex there"
            )

    def _is_lone(self, edge: BMEdge) -> bool:
        """Tell whether a selected edge is the first such in its place, and has no selected face."""
        first = next(other for other in self._coincident.edges_at(edge) if other.select)
        return first == edge and not any(face.select for face in self._coincident.faces_at(edge))

    def _is_off_axis(self, edge: BMEdge) -> bool:
        """Tell whether at least one end of an edge is off the axis."""
        return not self.axis_verts.issuperset(edge.verts)

    def _adjacent_faces(self, face: BMFace) -> Iterable[BMFace]:
        return (other for edge in face.edges for other in self._coincident.faces_at(edge))

    def _displacements(self, points: Floats) -> Floats:
        """Return the (n, 3) vectors by which (n, 3) points move at the start of the sweep."""
        return self._nudge.turn_points(points) - points


def _endpoints(edges: list[OutlineEdge]) -> tuple[Floats, Floats]:
    """Return the (n, 3) start points and the (n, 3) end points."""
    starts = meshes.coordinates(edge.start for edge in edges)
    ends = meshes.coordinates(edge.end for edge in edges)
    return starts, ends


def _directed_chains(edges: list[BMEdge]) -> Iterator[list[OutlineEdge]]:
    """Yield each group of connected edges, directed head to tail by a breadth-first search."""
    unvisited = dict.fromkeys(edges)  # A set that keeps its order.
    while unvisited:
        first, _ = unvisited.popitem()
        chain = [OutlineEdge(first.verts[0], first.verts[1], _first_face(first))]
        for current in chain:  # The list grows during the loop, and so serves as the queue.
            for vert in (current.start, current.end):
                neighbors = [edge for edge in vert.link_edges if edge in unvisited]
                for edge in neighbors:
                    del unvisited[edge]
                    outgoing = OutlineEdge(vert, edge.other_vert(vert), _first_face(edge))
                    chain.append(outgoing if vert == current.end else outgoing.reversed())
        yield chain


def _first_face(edge: BMEdge) -> BMFace | None:
    return edge.link_faces[0] if edge.link_faces else None


def _connected_components(
    nodes: list[Node], neighbors_of: Callable[[Node], Iterable[Node]]
) -> Iterator[list[Node]]:
    """Yield each group of connected nodes, by a breadth-first search that stays within `nodes`."""
    unvisited = dict.fromkeys(nodes)  # A set that keeps its order.
    while unvisited:
        first, _ = unvisited.popitem()
        component = [first]
        for node in component:  # The list grows during the loop, and so serves as the queue.
            for neighbor in neighbors_of(node):
                if neighbor in unvisited:
                    del unvisited[neighbor]
                    component.append(neighbor)
        yield component
